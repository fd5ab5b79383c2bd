//! PROTO and EXTERNPROTO, in both encodings.

use super::*;

const TILE: &str = "PROTO Tile [ field SFColor tint 1 0 0 exposedField SFVec3f at -0.5 0.5 0 ] {
    Transform { translation IS at children Shape { geometry Box { size 1 1 1 }
      appearance Appearance { material UnlitMaterial { emissiveColor IS tint } } } }
    Shape { geometry Box {} }
}\n";

const XML_TILE: &str = "<ProtoDeclare name='Tile'><ProtoInterface>
    <field name='tint' type='SFColor' accessType='initializeOnly' value='1 0 0'/>
    <field name='at' type='SFVec3f' accessType='inputOutput' value='-0.5 0.5 0'/>
    </ProtoInterface><ProtoBody><Transform><IS><connect nodeField='translation' protoField='at'/></IS>
    <Shape><Box size='1 1 1'/><Appearance><UnlitMaterial><IS><connect nodeField='emissiveColor' protoField='tint'/></IS>
    </UnlitMaterial></Appearance></Shape></Transform><Shape><Box/></Shape></ProtoBody></ProtoDeclare>";

fn vrml(text: &str) -> Folder {
    Folder::with("m.wrl", format!("#VRML V2.0 utf8\n{text}"))
}

#[test]
fn an_instance_is_the_first_node_of_the_body_with_its_own_values() {
    let classic = vrml(&format!(
        "{TILE} Tile {{}} Tile {{ at 0.5 -0.5 0 tint 0 0 1 }}"
    ));
    let xml = scene_of(&format!(
        "{XML_TILE}<ProtoInstance name='Tile'/><ProtoInstance name='Tile'>
        <fieldValue name='at' value='0.5 -0.5 0'/><fieldValue name='tint' value='0 0 1'/></ProtoInstance>"
    ));
    for (folder, name) in [(classic, "m.wrl"), (xml, "m.x3d")] {
        assert_eq!(
            quarters(&folder.draw_model(name, None)),
            [RED, BLACK, BLACK, BLUE]
        );
        assert_eq!(warnings(&folder, name), [""; 0]);
    }
}

#[test]
fn prototypes_nest_take_nodes_and_keep_their_names_to_themselves() {
    let folder = vrml(&format!(
        "{TILE} DEF Part Tile {{ tint 0 1 0 }}
        PROTO Row [ field SFColor tint 1 1 1 field MFNode more [] ] {{
          PROTO Tile [ field SFColor tint 0 0 0 ] {{ Tile {{ tint IS tint at 0.5 0.5 0 }} }}
          Group {{ children [ DEF Part Tile {{ tint IS tint }} Transform {{ translation 0 -1 0 children IS more }} ] }}
        }}
        Row {{ tint 0 0 1 more Tile {{ at 0.5 0.5 0 }} }}
        Transform {{ translation 0 -1 0 children USE Part }}"
    ));
    assert_eq!(
        quarters(&folder.draw_model("m.wrl", None)),
        [GREEN, BLUE, GREEN, RED]
    );
}

#[test]
fn an_instance_goes_where_its_first_node_would() {
    let picture = picture(
        "<ProtoDeclare name='Paint'><ProtoBody><UnlitMaterial emissiveColor='0 1 0'/></ProtoBody></ProtoDeclare>
        <Shape><Appearance><ProtoInstance name='Paint' containerField='children'/></Appearance><Box/></Shape>",
    );
    assert_eq!(quarters(&picture), [GREEN; 4]);
}

#[test]
fn an_external_prototype_has_its_own_encoding_folder_and_units() {
    let folder = vrml(
        "EXTERNPROTO Card [ field SFVec3f at ] [ \"gone.wrl\" \"parts/all.x3d#Card\" ]
        EXTERNPROTO First [] \"parts/all.x3d\"
        Card { at 0.5 0.5 0 } Transform { translation 0 -1 0 children First {} }",
    );
    let card = "<ProtoDeclare name='Card'><ProtoInterface><field name='at'/></ProtoInterface><ProtoBody>
        <Transform><IS><connect nodeField='translation' protoField='at'/></IS><Shape><Box size='10 10 10'/>
        <Appearance><ImageTexture url='green.png'/></Appearance></Shape></Transform></ProtoBody></ProtoDeclare>";
    let tile = XML_TILE.replace("0.5", "5").replace("1 1 1", "10 10 10");
    let units = "<head><unit category='length' name='dm' conversionFactor='0.1'/></head>";
    folder
        .write(
            "parts/all.x3d",
            format!("<X3D>{units}<Scene>{tile}{card}</Scene></X3D>"),
        )
        .paint("parts/green.png", 1, 1, |_, _| GREEN);
    let picture = folder.draw_model("m.wrl", None);
    assert_eq!(
        (quarters(&picture), area(&picture)),
        ([BLACK, GREEN, RED, BLACK], 128)
    );
    assert_eq!(warnings(&folder, "m.wrl"), [""; 0]);
}

#[test]
fn a_missing_external_prototype_falls_back_on_the_built_in_node() {
    let folder =
        vrml("EXTERNPROTO Disk2D [] \"gone.wrl\"\nShape { geometry Disk2D { outerRadius 9 } }");
    assert_eq!(area(&folder.draw_model("m.wrl", None)), 256);
    assert_says(
        &warnings(&folder, "m.wrl").concat(),
        &["2: ", "`Disk2D`", "gone.wrl"],
    );
}

#[test]
fn routes_pass_through_an_interface_and_each_instance_has_its_own() {
    let folder = vrml(&format!(
        "{TILE} PROTO Slide [ field MFVec3f path [] eventOut SFVec3f place ] {{
          DEF C TimeSensor {{ cycleInterval 2 }}
          DEF P PositionInterpolator {{ key [0 1] keyValue IS path value_changed IS place }}
          ROUTE C.fraction_changed TO P.set_fraction
        }}
        DEF A Tile {{}} DEF Right Slide {{ path [0 0 0, 4 0 0] }} ROUTE Right.place TO A.set_at
        DEF B Tile {{}} DEF Up Slide {{ path [0 0 0, 0 8 0] }} ROUTE Up.place TO B.at"
    ));
    assert_eq!(places_in(&folder, "m.wrl", "A", 0.5), [Vec3::X]);
    assert_eq!(places_in(&folder, "m.wrl", "B", 0.5), [Vec3::Y * 2.0]);
    assert_eq!(warnings(&folder, "m.wrl"), [""; 0]);
}

#[test]
fn instances_share_their_meshes() {
    let points = "0 0 0, 1 0 0, 0 1 0, ".repeat(40);
    let folder = vrml(&format!(
        "PROTO Leaf [] {{ Shape {{ geometry TriangleSet {{ coord Coordinate {{ point [{points}] }} }} }} }}
        Leaf {{}} Leaf {{}}"
    ));
    let mut app = folder.load("m.wrl", &[]);
    let mut query = app.world_mut().query::<&Mesh>();
    let meshes: Vec<_> = query
        .iter(app.world())
        .map(|it| it.data().positions.as_ptr())
        .collect();
    assert_eq!(meshes, [meshes[0]; 2]);
}

#[test]
fn a_faulty_prototype_costs_only_its_instances() {
    for (body, cause) in [
        ("<Group USE='gone'/>", "gone"),
        ("<Shape><Box size='1 wide'/></Shape>", "wide"),
        ("<ProtoInstance name='Bad'/>", "no earlier prototype"),
    ] {
        let folder = scene_of(&format!(
            "<ProtoDeclare name='Bad'><ProtoBody>\n{body}</ProtoBody></ProtoDeclare>
            <ProtoInstance name='Bad'/><ProtoInstance name='Bad'/>{SQUARE_SHAPE}"
        ));
        assert_eq!(area(&folder.draw_model("m.x3d", None)), 64);
        let said = warnings(&folder, "m.x3d");
        assert_eq!(said.len(), 1, "{said:?}");
        assert_says(&said[0], &["2: ", cause]);
    }
}

#[test]
fn a_value_for_no_field_is_warned_of() {
    let folder = vrml(&format!("{TILE}Tile {{ tnt 0 1 0 }}"));
    assert_eq!(
        warnings(&folder, "m.wrl"),
        ["7: the prototype `Tile` has no field `tnt`"]
    );
}

#[test]
fn prototypes_that_multiply_or_call_each_other_are_refused() {
    let doubling: String = (0..40)
        .map(|n| {
            format!(
                "PROTO P{} [] {{ Group {{ children [ P{n} {{}} P{n} {{}} ] }} }}\n",
                n + 1
            )
        })
        .collect();
    let bomb = vrml(&format!(
        "PROTO P0 [] {{ Group {{}} }}\n{doubling} P40 {{}}"
    ));
    assert_says(&bomb.refusal("m.wrl"), &["m.wrl:", "limit of 4000000"]);
    let circle = vrml("EXTERNPROTO Again [] \"m.wrl#Loop\" PROTO Loop [] { Again {} } Loop {}");
    assert_says(&circle.refusal("m.wrl"), &["m.wrl:2", "limit of 256"]);
}
