//! VRML 97, X3D's classic encoding, gzip, and units.

use super::*;
use std::io::Write;

/// The scene of `ANIMATED`, with every liberty that the grammar allows.
pub const VRML: &str = r##"#VRML V2.0 utf8 written by a test
WorldInfo { title "a # is no comment in a \"string\" {" info [ "one", "two" ] }
DEF T.001 Transform{children[Shape{
  appearance Appearance { material Material { diffuseColor 1,0,0 } texture NULL }
  geometry IndexedFaceSet {
    coordIndex [ 0, 1, 2, 0x3, -1, ]  creaseAngle +1.
    coord Coordinate { point [ -1 0 0, # 9 9 9 ]
      0 0 0, 0 1e0 0, -1 .1E1 0 ] }
} } ] }
DEF C TimeSensor { cycleInterval 4 loop TRUE }
DEF P PositionInterpolator { key [0 1] keyValue [0 0 0, 2 -2 0]
  ROUTE C . fraction_changed TO P.set_fraction }
ROUTE P.value_changed TO T.001.translation
"##;

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_encoding_draws_the_same_whatever_the_file_is_called() {
    let header =
        "#X3D V3.3 utf8\nPROFILE Full\nCOMPONENT Shape:2 COMPONENT Core : 1\nMETA \"a\" \"b\"\n#";
    let classic = VRML.replacen('#', header, 1) + "EXPORT C AS Clock";
    let files = [
        ("m.wrl", VRML.into()),
        ("m.WRL", VRML.replace('\n', "\r").into_bytes()),
        ("m.wrl", gzipped(VRML)),
        ("m.wrz", gzipped(VRML)),
        ("m.wrl.gz", gzipped(VRML)),
        ("m.x3dv", classic.clone().into_bytes()),
        ("m.x3dvz", gzipped(&classic)),
        ("m.x3d", classic.into_bytes()),
        ("m.x3dz", gzipped(ANIMATED)),
        ("m.x3d.gz", gzipped(ANIMATED)),
    ];
    let expected = Folder::with("m.x3d", ANIMATED).draw_model("m.x3d", Some(1.0));
    assert_eq!(area(&expected), 64);
    for (name, bytes) in files {
        let folder = Folder::with(name, bytes);
        assert!(folder.draw_model(name, Some(1.0)) == expected, "{name}");
        assert_eq!(warnings(&folder, name), [""; 0], "{name}");
    }
}

#[test]
fn vrml_has_its_own_names_for_some_fields() {
    let square = "Shape { geometry Box { size 1 1 1 } }";
    let folder = Folder::with(
        "m.wrl",
        format!(
            "#VRML V2.0 utf8
            Transform {{ translation -0.5 0.5 0 children Switch {{ whichChoice 1 choice [ Group {{}} {square} ] }} }}
            Transform {{ translation 0.5 0.5 0 children LOD {{ range 99 level [ {square} Group {{}} ] }} }}
            Collision {{ collide FALSE children Transform {{ translation 0.5 -0.5 0 children {square} }} }}"
        ),
    );
    let picture = folder.draw_model("m.wrl", None);
    assert_eq!(quarters(&picture), [WHITE, WHITE, BLACK, WHITE]);
    assert_eq!(warnings(&folder, "m.wrl"), [""; 0]);
}

#[test]
fn a_syntax_error_names_its_line_and_its_cause() {
    let deep = "Group { children ".repeat(50_000);
    for (text, phrases) in [
        (
            "Group {\n children [ Shape {}",
            ["m.wrl:3:11", "before this `[`"],
        ),
        (
            "Shape {\ngeometry }",
            ["m.wrl:3:10", "a value for `geometry`"],
        ),
        ("Transform { scale 1 1 wide }", ["m.wrl:2", "`wide`"]),
        ("Transform { scale 1 1 }", ["m.wrl:2:13", "needs 3"]),
        ("Group {}\n}", ["m.wrl:3:1", "expected a node"]),
        ("WorldInfo { title \"open }", ["m.wrl:2:19", "never closed"]),
        (
            "DEF Ball Group {}\nUSE Bal",
            ["m.wrl:3:5", "did you mean `Ball`"],
        ),
        ("DEF A Group { children USE A }", ["m.wrl:2", "cycle"]),
        ("ROUTE a TO b.c", ["m.wrl:2:7", "`node.field`"]),
        (&deep, ["m.wrl:2", "limit of 256"]),
    ] {
        let folder = Folder::with("m.wrl", format!("#VRML V2.0 utf8\n{text}"));
        assert_says(&folder.refusal("m.wrl"), &phrases);
    }
}

#[test]
fn what_is_not_vrml_97_is_named() {
    let refusal = |bytes: &[u8]| Folder::with("m.wrl", bytes).refusal("m.wrl");
    assert_says(
        &refusal(b"#VRML V1.0 ascii\nSeparator {}"),
        &["VRML 1", "convert"],
    );
    assert_says(&refusal(b"Group {}"), &["m.wrl:1", "#VRML V2.0"]);
    assert_says(&refusal(b""), &["not VRML"]);
    assert_says(&refusal(&gzipped(VRML)[..60]), &["m.wrl", "cut short"]);
}

#[test]
fn a_script_may_refer_to_the_node_around_it() {
    let folder = Folder::with(
        "m.wrl",
        "#VRML V2.0 utf8\nDEF T Transform { children [ Shape { geometry Box {} }
        Script { field SFNode around USE T eventIn SFTime go url \"javascript: function go() {}\" } ] }",
    );
    assert_eq!(area(&folder.draw_model("m.wrl", None)), 256);
    assert_eq!(
        warnings(&folder, "m.wrl"),
        ["3: `Script` nodes are skipped"]
    );
}

#[test]
fn units_scale_what_is_written_but_not_the_defaults() {
    let xml = "<X3D version='3.3'><head><unit category='length' name='cm' conversionFactor='0.01'/>
        <unit category='angle' name='degree' conversionFactor='0.0174532925'/></head><Scene>
        <Transform translation='0 50 0' rotation='0 0 1 90'><Shape><Box size='100 200 1'/></Shape></Transform>
        <Transform translation='50 -50 0' scale='0.5 0.5 0.5'><Shape><Box/></Shape></Transform></Scene></X3D>";
    let classic = "#X3D V3.3 utf8\nUNIT length cm 0.01\nUNIT angle degree 0.0174532925
        Transform { translation 0 50 0 rotation 0 0 1 90 children Shape { geometry Box { size 100 200 1 } } }
        Transform { translation 50 -50 0 scale 0.5 0.5 0.5 children Shape { geometry Box {} } }";
    for (name, text) in [("m.x3d", xml), ("m.x3dv", classic)] {
        let picture = Folder::with(name, text).draw_model(name, None);
        assert_eq!(quarters(&picture), [WHITE, WHITE, BLACK, WHITE]);
        assert_eq!(area(&picture), 192);
    }
}

#[test]
fn units_reach_viewpoints_lights_points_and_keys() {
    let scene = |units: &str, metre: f32, radian: f32| {
        let (two, five) = (2.0 * metre, 5.0 * metre);
        format!(
            "#X3D V3.3 utf8\n{units}
            Viewpoint {{ position 0 0 {five} fieldOfView {radian} }} NavigationInfo {{ headlight FALSE }}
            Fog {{ visibilityRange {} color 0 0 1 }}
            SpotLight {{ location 0 0 {two} radius {five} cutOffAngle {radian} attenuation 0 {} 0 }}
            DEF T Transform {{ children Shape {{ appearance Appearance {{ material Material {{}} }}
              geometry IndexedFaceSet {{ coordIndex [0 1 2] coord Coordinate {{ point [-{two} 0 0, {two} -{two} 0, 0 {two} 0] }} }} }} }}
            DEF C TimeSensor {{}} DEF P PositionInterpolator {{ key 0 keyValue {metre} 0 0 }}
            ROUTE C.fraction_changed TO P.set_fraction ROUTE P.value_changed TO T.translation",
            4.0 * five,
            1.0 / metre
        )
    };
    let draw = |text: String| opened(&Folder::with("m.x3dv", text), "m.x3dv", 32);
    let expected = draw(scene("", 1.0, 1.0));
    assert!(rgb(&expected, 16, 16)[0] > 50);
    assert!(
        draw(scene(
            "UNIT length l 0.125 UNIT angle a 0.015625",
            8.0,
            64.0
        )) == expected
    );
}
