//! Lights, viewpoints, fog, backgrounds and billboards.

use super::*;

fn white(geometry: &str) -> String {
    format!(
        "<Shape><Appearance><Material diffuseColor='1 1 1' ambientIntensity='1'/></Appearance>{geometry}</Shape>"
    )
}

/// A white square in one quarter of an OrthoViewpoint's picture.
fn tile(place: &str) -> String {
    format!(
        "<Transform translation='{place} 0'>{}</Transform>",
        white("<Rectangle2D size='1 1'/>")
    )
}

fn in_the_dark(nodes: &str) -> Folder {
    scene_of(&format!(
        "<OrthoViewpoint/><NavigationInfo headlight='false'/>{nodes}"
    ))
}

#[test]
fn a_spot_lights_defaults_follow_the_version() {
    let wall = white("<Rectangle2D size='9 9'/>");
    let draw = |version: &str, fields: &str| {
        let nodes = format!(
            "<NavigationInfo headlight='false'/><SpotLight location='0 0 1' {fields}/>{wall}"
        );
        opened(&versioned(version, &nodes), "m.x3d", 16)
    };
    for (version, beam, cut_off) in [
        ("3.0", "1.5708", "0.785398"),
        ("3.3", "0.785398", "1.5708"),
        ("4.0", "0.589049", "1.5708"),
    ] {
        let written = format!("beamWidth='{beam}' cutOffAngle='{cut_off}'");
        assert!(draw(version, "") == draw(version, &written), "{version}");
    }
    assert!(draw("3.3", "") != draw("4.0", ""));
}

#[test]
fn a_light_that_is_not_global_keeps_to_its_group() {
    let folder = in_the_dark(&format!(
        "<Group><DirectionalLight color='1 0 0'/>{}
          <Group>{}<PointLight global='false' color='0 1 0' intensity='0' ambientIntensity='1'/></Group>
        </Group>{}<Inline url='part.x3d'/>",
        tile("-0.5 0.5"),
        tile("0.5 0.5"),
        tile("-0.5 -0.5")
    ));
    let part = format!(
        "<Scene><DirectionalLight color='0 0 1'/>{}</Scene>",
        tile("0.5 -0.5")
    );
    let picture = opened(folder.write("part.x3d", part), "m.x3d", 16);
    assert_eq!(quarters(&picture), [RED, [255, 255, 0], BLACK, BLUE]);
}

#[test]
fn a_light_alone_in_its_group_is_taken_to_be_global() {
    let folder = in_the_dark(&format!(
        "\n<Transform><DirectionalLight/></Transform>{}",
        tile("0 0")
    ));
    assert_eq!(rgb(&opened(&folder, "m.x3d", 16), 8, 8), WHITE);
    assert_says(&warnings(&folder, "m.x3d").concat(), &["2: ", "`global`"]);
}

#[test]
fn a_lamps_ambient_light_fades_and_ends_with_the_lamp() {
    // It is behind the wall, 2 m from its middle.
    let picture = lit_wall(
        "<PointLight location='0 0 -2' radius='2.5' attenuation='0 1 0' ambientIntensity='1'/>",
    );
    assert_color(rgb(&picture, 2, 2), [0.5; 3]);
    assert_eq!(rgb(&picture, 0, 0), BLACK);
}

#[test]
fn a_light_may_cast_shadows() {
    let blocker = "<Transform translation='3 0 3'><Shape><Box/></Shape></Transform>";
    let middle = |shadows: bool| {
        let light = format!("<DirectionalLight direction='-1 0 -1' shadows='{shadows}'/>");
        let folder = in_the_dark(&format!("{light}{blocker}{}", tile("0 0")));
        rgb(
            &folder.load("m.x3d", &[]).render_image(32, 32).unwrap(),
            16,
            16,
        )
    };
    assert_eq!(middle(true), BLACK);
    assert_color(middle(false), [0.5f64.sqrt(); 3]);
}

#[test]
fn fog_follows_the_standards_two_curves() {
    // The sheet is 10 m from the viewpoint.
    for (fog, seen) in [
        ("<Fog visibilityRange='40' color='0 0 1'/>", 0.75),
        (
            "<Fog visibilityRange='40' color='0 0 1' fogType='EXPONENTIAL'/>",
            (-10.0f64 / 30.0).exp(),
        ),
        (
            "<Fog visibilityRange='9' color='0 0 1' fogType='EXPONENTIAL'/>",
            0.0,
        ),
        (
            "<Transform scale='4 4 4'><Fog visibilityRange='5' color='0 0 1'/></Transform><Fog/>",
            0.5,
        ),
        ("<Fog color='0 0 1'/>", 1.0),
    ] {
        for viewpoint in ["<Viewpoint/>", "<OrthoViewpoint/>"] {
            let folder = scene_of(&format!("{viewpoint}{fog}{SQUARE_SHAPE}"));
            assert_color(rgb(&opened(&folder, "m.x3d", 1), 0, 0), [seen, seen, 1.0]);
        }
    }
}

#[test]
fn a_background_blends_between_its_angles_and_turns_with_its_parents() {
    let background = "<Background skyColor='1 0 0, 0 0 1' skyAngle='3.14159' groundColor='0 1 0, 0 1 0' groundAngle='1'/>";
    let ahead = |turn: f32| {
        let folder = scene_of(&format!(
            "<Transform rotation='1 0 0 {turn}'>{background}</Transform>"
        ));
        rgb(&opened(&folder, "m.x3d", 65), 32, 32)
    };
    assert_color(ahead(0.0), [0.5, 0.0, 0.5]);
    assert_color(ahead(-std::f32::consts::FRAC_PI_4), [0.75, 0.0, 0.25]);
    assert_eq!(ahead(1.2), GREEN);
}

#[test]
fn a_backgrounds_pictures_stand_upright_before_its_colours() {
    for background in [
        "<Background skyColor='0 0 1' frontUrl='t.png'/>",
        "<TextureBackground skyColor='0 0 1'><ImageTexture containerField='frontTexture' url='t.png'/></TextureBackground>",
    ] {
        let looking = |angle: f32| {
            let folder = scene_of(&format!(
                "<Viewpoint orientation='0 1 0 {angle}'/>{background}"
            ));
            quarters(&opened(folder.paint_quarters("t.png"), "m.x3d", 16))
        };
        assert_eq!(looking(0.0), [RED, GREEN, BLUE, WHITE]);
        assert_eq!(looking(3.0), [BLUE; 4]);
    }
}

#[test]
fn a_viewpoint_may_have_clipping_planes_of_its_own() {
    for (fields, pixels) in [("", 64), ("nearDistance='11'", 0), ("farDistance='9'", 0)] {
        let folder = versioned("4.0", &format!("<OrthoViewpoint {fields}/>{SQUARE_SHAPE}"));
        assert_eq!(area(&opened(&folder, "m.x3d", 16)), pixels);
    }
}

#[test]
fn a_field_of_view_fits_the_pictures_shorter_side() {
    // Each just shows the square.
    for viewpoint in [
        "<Viewpoint position='0 0 0.5' fieldOfView='1.5708'/>",
        "<OrthoViewpoint fieldOfView='-0.5 -0.5 0.5 0.5'/>",
    ] {
        let mut app = scene_of(&format!("{viewpoint}{SQUARE_SHAPE}")).load("m.x3d", &[]);
        assert_eq!(area(&app.render_image(32, 16).unwrap()), 256);
        assert_eq!(area(&app.render_image(16, 32).unwrap()), 256);
    }
}

#[test]
fn only_a_scene_that_the_default_viewpoint_misses_is_framed() {
    let is_framed = |place: &str, geometry: &str| {
        let folder = scene_of(&format!(
            "<Transform translation='{place}'><Shape>{geometry}</Shape></Transform>"
        ));
        let report = folder.json("render m.x3d --size 32x32 -o out.png");
        assert!(area(&folder.open("out.png")) > 8, "{geometry} at {place}");
        vector(&report["camera"]["position"]) != Vec3::Z * 10.0
    };
    assert!(!is_framed("0 0 0", "<Box/>"));
    assert!(!is_framed("0 0 0", "<Box size='50 50 0.1'/>"));
    assert!(is_framed("0 0 0", "<Box size='100 60 40'/>"));
    assert!(is_framed("0 0 0", "<Sphere radius='50' solid='false'/>"));
    assert!(is_framed("0 0 0", "<Sphere radius='0.01'/>"));
    assert!(is_framed("40 0 0", "<Box/>"));
    assert!(is_framed("0 0 20", "<Box/>"));
}

/// Where the +Z and the +Y of a billboard's child point, seen from this place.
fn billboard_axes(axis: &str, eye: &str) -> [Vec3; 2] {
    let folder = scene_of(&format!(
        "<Viewpoint position='{eye}'/><Transform rotation='0 1 0 0.7'><Billboard axisOfRotation='{axis}'>
        <Transform DEF='z' translation='0 0 1'/><Transform DEF='y' translation='0 1 0'/></Billboard></Transform>"
    ));
    ["z", "y"].map(|name| places_in(&folder, "m.x3d", name, 0.0)[0])
}

#[test]
fn a_billboard_turns_about_its_axis_or_freely() {
    let [z, y] = billboard_axes("0 1 0", "3 7 -4");
    assert_near(z, [0.6, 0.0, -0.8], 1e-5);
    assert_near(y, [0.0, 1.0, 0.0], 1e-5);
    let [z, y] = billboard_axes("0 0 0", "0 3 4");
    assert_near(z, [0.0, 0.6, 0.8], 1e-5);
    assert_near(y, [0.0, 0.8, -0.6], 1e-5);
}

#[test]
fn a_billboard_faces_a_framing_camera_from_the_first_frame() {
    let folder = scene_of(
        "<Transform translation='90 0 0'><Billboard axisOfRotation='0 0 0'><Shape><Rectangle2D/></Shape></Billboard></Transform>",
    );
    let mut app = folder.load("m.x3d", &[]);
    let first = app.render_image(32, 32).unwrap();
    assert!(first == app.render_image(32, 32).unwrap());
    assert_eq!(
        area(&first).isqrt().pow(2),
        area(&first),
        "it is not seen square on"
    );
}
