//! X3D and VRML. This file has the scene graph and the geometry, in XML.

mod animation;
mod appearance;
mod classic;
mod prototypes;
mod surroundings;
mod warnings;

pub use classic::VRML;

use crate::obj::only_mesh;
use crate::scene_files::places_in;
use crate::support::*;
use veduta::prelude::*;

const SQUARE_SHAPE: &str = "<Shape><Rectangle2D size='1 1'/></Shape>";

pub const ANIMATED: &str = "<X3D><Scene><Transform DEF='T'><Shape><Appearance><Material diffuseColor='1 0 0'/></Appearance>
<IndexedFaceSet coordIndex='0 1 2 3 -1' creaseAngle='1'><Coordinate point='-1 0 0, 0 0 0, 0 1 0, -1 1 0'/></IndexedFaceSet></Shape></Transform>
<TimeSensor DEF='C' cycleInterval='4' loop='true'/><PositionInterpolator DEF='P' key='0 1' keyValue='0 0 0 2 -2 0'/>
<ROUTE fromNode='C' fromField='fraction_changed' toNode='P' toField='set_fraction'/>
<ROUTE fromNode='P' fromField='value_changed' toNode='T' toField='set_translation'/></Scene></X3D>";

pub const GEOMETRIES: [(&str, usize); 14] = [
    ("<Box size='1 2 1'/>", 128),
    ("<Cylinder radius='0.5' height='1'/>", 64),
    ("<Disk2D outerRadius='9'/>", 256),
    ("<TriangleSet2D vertices='-1 -1 3 -1 -1 3'/>", 256),
    (
        "<TriangleStripSet stripCount='4'><Coordinate point='0 1 0 0 0 0 1 1 0 1 0 0'/></TriangleStripSet>",
        64,
    ),
    (
        "<IndexedTriangleFanSet index='0 1 2 3'><Coordinate point='0 0 0 1 0 0 1 1 0 0 1 0'/></IndexedTriangleFanSet>",
        64,
    ),
    (
        "<IndexedFaceSet ccw='false' coordIndex='0 1 2 3'><Coordinate point='0 0 0 1 0 0 1 1 0 0 1 0'/></IndexedFaceSet>",
        0,
    ),
    (
        "<IndexedFaceSet ccw='false' solid='false' coordIndex='0 1 2 3'><Coordinate point='0 0 0 1 0 0 1 1 0 0 1 0'/></IndexedFaceSet>",
        64,
    ),
    (
        "<IndexedLineSet coordIndex='0 1'><Coordinate point='-1 0.06 0 1 0.06 0'/></IndexedLineSet>",
        16,
    ),
    (
        "<ElevationGrid xDimension='2' zDimension='2' height='1 1 0 0'/>",
        64,
    ),
    ("<Extrusion/>", 128),
    ("<Extrusion scale='0.5 0.5'/>", 64),
    // A concave face, from the front and from behind.
    (
        "<IndexedFaceSet coordIndex='0 1 2 3 4 5'><Coordinate point='1 -1 0 1 0 0 0 0 0 0 1 0 -1 1 0 -1 -1 0'/></IndexedFaceSet>",
        192,
    ),
    (
        "<IndexedFaceSet coordIndex='0 5 4 3 2 1'><Coordinate point='1 -1 0 1 0 0 0 0 0 0 1 0 -1 1 0 -1 -1 0'/></IndexedFaceSet>",
        0,
    ),
];

fn scene_of(nodes: &str) -> Folder {
    Folder::with("m.x3d", format!("<Scene>{nodes}</Scene>"))
}

fn picture(nodes: &str) -> veduta::image::RgbaImage {
    scene_of(nodes)
        .paint_quarters("t.png")
        .draw_model("m.x3d", None)
}

fn versioned(version: &str, nodes: &str) -> Folder {
    let scene = format!("<X3D version='{version}'><Scene>{nodes}</Scene></X3D>");
    Folder::with("m.x3d", scene)
}

/// A file that is opened directly, with its own lights and viewpoint.
fn opened(folder: &Folder, name: &str, side: u32) -> veduta::image::RgbaImage {
    folder.load(name, &[]).render_image(side, side).unwrap()
}

/// Each as `line: message`.
fn warnings(folder: &Folder, name: &str) -> Vec<String> {
    let warnings = App::new().load_scene(folder.path(name)).unwrap();
    let with_line =
        |it: &veduta::Problem| format!("{}: {}", it.position().unwrap().0, it.message());
    warnings.iter().map(with_line).collect()
}

#[test]
fn each_geometry_covers_its_area() {
    for (geometry, pixels) in GEOMETRIES {
        assert_eq!(
            area(&picture(&format!("<Shape>{geometry}</Shape>"))),
            pixels,
            "{geometry}"
        );
    }
}

#[test]
fn a_transform_scales_and_turns_about_its_centre() {
    let picture = picture(&format!(
        "<Transform center='0.5 0.5 0' scale='1 2 1' rotation='0 0 1 1.5708' translation='-1.5 0.5 0'>{SQUARE_SHAPE}</Transform>"
    ));
    assert_eq!(quarters(&picture), [WHITE, WHITE, BLACK, BLACK]);
}

#[test]
fn use_switch_lod_and_inline_choose_what_is_drawn() {
    let at =
        |place: &str, node: &str| format!("<Transform translation='{place} 0'>{node}</Transform>");
    let nodes = [
        at(
            "-0.5 0.5",
            &format!(
                "<Switch whichChoice='1'><Group/><Group DEF='S'>{SQUARE_SHAPE}</Group></Switch>"
            ),
        ),
        at("0.5 0.5", "<Switch><Group USE='S'/></Switch>"),
        at("-0.5 -0.5", "<LOD range='5'><Group/><Group USE='S'/></LOD>"),
        at("0.5 -0.5", "<Inline url='\"gone.x3d\" \"part.x3d\"'/>"),
    ];
    let folder = Folder::with("m.x3d", format!("<Scene>{}</Scene>", nodes.concat()));
    folder.write("part.x3d", format!("<Scene>{SQUARE_SHAPE}</Scene>"));
    assert_eq!(
        quarters(&folder.draw_model("m.x3d", None)),
        [WHITE, BLACK, WHITE, WHITE]
    );
}

#[test]
fn textures_stand_upright_and_can_be_shifted() {
    let textured = |nodes: &str| {
        quarters(&picture(&format!(
            "<Shape><Appearance>{nodes}</Appearance><Box/></Shape>"
        )))
    };
    assert_eq!(
        textured("<ImageTexture url='t.png'/>"),
        [RED, GREEN, BLUE, WHITE]
    );
    assert_eq!(
        textured("<ImageTexture url='t.png'/><TextureTransform translation='0.5 0'/>"),
        [GREEN, RED, WHITE, BLUE]
    );
    assert_eq!(
        textured("<PixelTexture image='1 2 3 0xff0000 0x0000ff'/>"),
        [BLUE, BLUE, RED, RED]
    );
}

#[test]
fn opened_directly_it_has_a_headlight_a_viewpoint_and_no_gamma() {
    let scene = "<Scene><Background skyColor='0 0 0.5'/><Shape><Appearance><Material diffuseColor='0.5 0.2 0'/></Appearance><Box/></Shape></Scene>";
    let folder = Folder::with("m.x3d", scene);
    assert_near(
        vector(&folder.json("render m.x3d --size 16x16 -o out.png")["camera"]["position"]),
        [0.0, 0.0, 10.0],
        1e-4,
    );
    assert_color(rgb(&folder.open("out.png"), 8, 8), [0.5, 0.2, 0.0]);
    assert_color(rgb(&folder.open("out.png"), 0, 0), [0.0, 0.0, 0.5]);
}

/// A white wall through the origin, seen from −2 to 2 with no headlight.
fn lit_wall(nodes: &str) -> veduta::image::RgbaImage {
    let wall = "<Shape><Appearance><Material diffuseColor='1 1 1' ambientIntensity='1'/></Appearance><Rectangle2D size='4 4'/></Shape>";
    let folder = Folder::with(
        "m.x3d",
        format!(
            "<Scene>{nodes}<OrthoViewpoint fieldOfView='-2 -2 2 2'/><NavigationInfo headlight='false'/>{wall}</Scene>"
        ),
    );
    folder.write(
        "glow.x3d",
        "<Scene><DirectionalLight intensity='0' ambientIntensity='0.4'/></Scene>",
    );
    folder.load("m.x3d", &[]).render_image(5, 5).unwrap()
}

#[test]
fn a_spot_light_fades_evenly_with_the_angle() {
    let angle = (0.8f64 / 2.0).atan();
    let picture = lit_wall("<SpotLight location='0 0 2' beamWidth='0.2' cutOffAngle='0.6'/>");
    assert_color(rgb(&picture, 3, 2), [angle.cos() * (0.6 - angle) / 0.4; 3]);
}

#[test]
fn lights_and_viewpoints_scale_with_their_parents() {
    let lamp = "<Transform scale='10 10 10'><PointLight location='0 0 0.2' radius='0.3' attenuation='0 10 0'/></Transform>";
    assert_color(rgb(&lit_wall(lamp), 2, 2), [0.5; 3]);
    let tiny = "<Transform scale='0.001 0.001 0.001'><Viewpoint/></Transform><DirectionalLight/>";
    assert_eq!(area(&lit_wall(tiny)), 25);
}

#[test]
fn an_ortho_viewpoint_may_be_off_centre_and_an_inline_brings_its_ambient_light() {
    let picture = lit_wall("<OrthoViewpoint fieldOfView='0 0 4 4'/><Inline url='glow.x3d'/>");
    assert_eq!(quarters(&picture), [BLACK, BLACK, [102; 3], BLACK]);
}

#[test]
fn a_colour_texture_replaces_vertex_colours() {
    let face = "<IndexedFaceSet coordIndex='0 1 2' colorPerVertex='false'><Coordinate point='-1 -1 0 3 -1 0 -1 3 0'/><Color color='1 0 0'/></IndexedFaceSet>";
    let shape = format!(
        "<Shape><Appearance><PixelTexture image='1 1 3 0x00ff00'/></Appearance>{face}</Shape>"
    );
    assert_eq!(quarters(&picture(&shape)), [GREEN; 4]);
}

#[test]
fn a_time_sensor_drives_an_interpolator() {
    let folder = Folder::with("m.x3d", ANIMATED);
    assert_eq!(
        quarters(&folder.draw_model("m.x3d", Some(0.0))),
        [RED, BLACK, BLACK, BLACK]
    );
    assert_eq!(
        quarters(&folder.draw_model("m.x3d", Some(6.0))),
        [BLACK, BLACK, BLACK, RED]
    );
}

#[test]
fn round_solids_of_every_size_share_one_mesh() {
    let spheres: String = (1..=20)
        .map(|radius| format!("<Shape><Sphere radius='0.{radius:02}'/></Shape>"))
        .collect();
    let mut app = scene_of(&spheres).load("m.x3d", &[]);
    let mut meshes = app.world_mut().query::<&Mesh>();
    let addresses: std::collections::HashSet<_> = meshes
        .iter(app.world())
        .map(|mesh| mesh.data().positions.as_ptr())
        .collect();
    assert_eq!((meshes.iter(app.world()).len(), addresses.len()), (20, 1));
}

#[test]
fn a_scaled_cone_has_the_normals_of_its_own_slope() {
    // Its side rises 4 for each 3, so it meets the headlight at a cosine of 0.8.
    let folder = scene_of(
        "<OrthoViewpoint/><Shape><Appearance><Material diffuseColor='1 1 1'/></Appearance>
        <Cone bottomRadius='3' height='4'/></Shape>",
    );
    assert_color(rgb(&opened(&folder, "m.x3d", 1), 0, 0), [0.8; 3]);
}

#[test]
fn a_humanoid_is_a_tree_of_transforms() {
    let folder = scene_of(&format!(
        "<HAnimHumanoid name='h' version='2.0' translation='-0.5 0 0'>
        <HAnimJoint DEF='J' containerField='skeleton' translation='0 0.5 0'>
        <HAnimSegment mass='3'>{SQUARE_SHAPE}</HAnimSegment></HAnimJoint>
        <HAnimJoint USE='J' containerField='joints'/></HAnimHumanoid>"
    ));
    let picture = folder.draw_model("m.x3d", None);
    assert_eq!((area(&picture), quarters(&picture)[0]), (64, WHITE));
    assert_eq!(warnings(&folder, "m.x3d"), [""; 0]);
}

#[test]
fn bombs_and_cycles_are_refused() {
    let refusal = |nodes: &str| scene_of(nodes).refusal("m.x3d");
    let doubling: String = (0..40)
        .map(|level| {
            format!(
                "<Group DEF='g{}'><Group USE='g{level}'/><Group USE='g{level}'/></Group>",
                level + 1
            )
        })
        .collect();
    assert_says(
        &refusal(&format!("<Group DEF='g0'>{SQUARE_SHAPE}</Group>{doubling}")),
        &["limit"],
    );
    assert_says(
        &refusal(&format!(
            "{}{}",
            "<Group>".repeat(50_000),
            "</Group>".repeat(50_000)
        )),
        &["limit"],
    );
    assert_says(&refusal("<Inline url='m.x3d'/>"), &["cycle"]);
    assert_says(
        &refusal("\n<Shape><Box size='1 1 wide'/></Shape>"),
        &["m.x3d:2", "wide"],
    );
}

#[test]
fn an_lod_shows_the_level_whose_range_the_camera_is_in() {
    let levels = format!("<Group/>{SQUARE_SHAPE}<Group/>");
    for (ranges, pixels) in [("11 12", 0), ("9 11", 64), ("8 9", 0)] {
        let picture = picture(&format!("<LOD range='{ranges}'>{levels}</LOD>"));
        assert_eq!(area(&picture), pixels, "{ranges}");
    }
}

#[test]
fn only_edges_below_the_crease_angle_are_smoothed() {
    let has_upright_normal = |angle: f32| {
        let folder = scene_of(&format!(
            "<Shape><IndexedFaceSet creaseAngle='{angle}' coordIndex='0 1 2 3 -1 1 4 5 2'>
            <Coordinate point='-1 -1 0, 0 -1 1, 0 1 1, -1 1 0, 1 -1 0, 1 1 0'/>
            </IndexedFaceSet></Shape>"
        ));
        let normals = only_mesh(&folder, "m.x3d").normals;
        normals.iter().any(|normal| normal.z > 0.99)
    };
    // The roof's two sides meet at a right angle.
    assert!(!has_upright_normal(1.5));
    assert!(has_upright_normal(1.6));
}

#[test]
fn each_face_takes_its_own_colour_index() {
    let picture = picture(
        "<Shape><IndexedFaceSet colorPerVertex='false' colorIndex='1 0'
        coordIndex='0 1 2 3 -1 1 4 5 2'><Color color='1 0 0, 0 0 1'/>
        <Coordinate point='-1 -1 0, 0 -1 0, 0 1 0, -1 1 0, 1 -1 0, 1 1 0'/>
        </IndexedFaceSet></Shape>",
    );
    assert_eq!(quarters(&picture), [BLUE, RED, BLUE, RED]);
}

#[test]
fn an_extrusion_does_not_twist_where_its_spine_bends_the_other_way() {
    let folder = scene_of(
        "<Shape><Extrusion crossSection='0 1, 0.1 1' beginCap='false' endCap='false'
        spine='0 0 0, 1 1 0, 0 2 0, 1 3 0'/></Shape>",
    );
    let positions = only_mesh(&folder, "m.x3d").positions;
    assert_eq!(positions.len(), 8);
    assert!(positions.iter().all(|point| point.z == positions[0].z));
}

/// Where a sensor with these attributes has moved a node after half a second.
fn after_half_a_second(sensor: &str, other_nodes: &str) -> Vec3 {
    let folder = scene_of(&format!(
        "<Transform DEF='T'/><TimeSensor DEF='C' cycleInterval='2' {sensor}/>
        <SplinePositionInterpolator DEF='P' key='0 0.5 1' keyValue='0 0 0, 1 0 0, 4 0 0'/>
        <ROUTE fromNode='C' toNode='P' toField='set_fraction'/>
        <ROUTE fromNode='P' toNode='T' toField='translation'/>{other_nodes}"
    ));
    places_in(&folder, "m.x3d", "T", 0.5)[0]
}

#[test]
fn a_splines_tangent_is_half_the_step_across_its_key() {
    // Halfway from 0 to 1, less an eighth of the tangent (4 − 0) / 2.
    assert_near(after_half_a_second("", ""), [0.25, 0.0, 0.0], 1e-6);
}

#[test]
fn a_sensor_that_is_disabled_or_waits_for_a_click_does_not_play() {
    let click = "<TouchSensor DEF='K'/><ROUTE fromNode='K' toNode='C' toField='startTime'/>";
    assert_eq!(after_half_a_second("enabled='false'", ""), Vec3::ZERO);
    assert_eq!(after_half_a_second("", click), Vec3::ZERO);
    assert_ne!(after_half_a_second("loop='true'", click), Vec3::ZERO);
}

#[test]
fn walkers_pass_through_a_disabled_collision_group() {
    for (enabled, expected) in [(true, 0), (false, 1)] {
        let folder = scene_of(&format!(
            "<Collision enabled='{enabled}'>{SQUARE_SHAPE}</Collision>"
        ));
        let mut app = folder.load("m.x3d", &[]);
        let mut intangible = app.world_mut().query::<(&Mesh, &Intangible)>();
        assert_eq!(intangible.iter(app.world()).count(), expected);
    }
}
