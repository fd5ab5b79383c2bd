//! Morphing, and the ways in which routes reach an interpolator.

use super::*;

const CLOCK: &str = "<TimeSensor DEF='C' cycleInterval='4'/>
    <ROUTE fromNode='C' fromField='fraction_changed' toNode='I' toField='set_fraction'/>";

fn route_to(node: &str, field: &str) -> String {
    format!("<ROUTE fromNode='I' fromField='value_changed' toNode='{node}' toField='set_{field}'/>")
}

#[test]
fn a_coordinate_interpolator_moves_every_mesh_of_its_points() {
    let bar = |top: f32| format!("-1 -1 0, 0 -1 0, 0 {top} 0, -1 {top} 0, ");
    for rest in [bar(-0.75), String::new()] {
        let folder = scene_of(&format!(
            "<Shape><QuadSet><Coordinate DEF='P' point='{rest}'/></QuadSet></Shape>
            <Transform translation='1 0 0'><Shape><IndexedFaceSet coordIndex='0 1 2 3'><Coordinate USE='P'/></IndexedFaceSet></Shape></Transform>
            <CoordinateInterpolator DEF='I' key='0 0.5 1' keyValue='{}{}{}'/>{CLOCK}{}",
            bar(0.0),
            bar(1.0),
            bar(-1.0),
            route_to("P", "point")
        ));
        for (seconds, pixels) in [(0.0, 128), (1.0, 192), (2.0, 256), (3.5, 64)] {
            assert_eq!(area(&folder.draw_model("m.x3d", Some(seconds))), pixels);
        }
        assert_eq!(warnings(&folder, "m.x3d"), [""; 0]);
    }
}

#[test]
fn generated_normals_follow_the_points() {
    // The face tilts until it meets the headlight at a cosine of 0.6.
    let folder = scene_of(&format!(
        "<OrthoViewpoint/><Shape><Appearance><Material diffuseColor='1 1 1'/></Appearance>
        <TriangleSet><Coordinate DEF='P' point='-3 -1 0 3 -1 0 0 3 0'/></TriangleSet></Shape>
        <CoordinateInterpolator DEF='I' key='0' keyValue='-3 -1 -4 3 -1 4 0 3 0'/>{CLOCK}{}",
        route_to("P", "point")
    ));
    assert_color(rgb(&opened(&folder, "m.x3d", 1), 0, 0), [0.6; 3]);
}

#[test]
fn an_extrusions_spine_can_be_interpolated() {
    let folder = scene_of(&format!(
        "<Shape><Extrusion DEF='E'/></Shape>
        <CoordinateInterpolator DEF='I' key='0 1' keyValue='0 0 0, 0 1 0, 0 -1 0, 0 1 0'/>{CLOCK}{}",
        route_to("E", "spine")
    ));
    assert_eq!(area(&folder.draw_model("m.x3d", Some(2.0))), 192);
}

#[test]
fn keys_that_do_not_fit_their_mesh_leave_it_at_rest() {
    for values in ["0 0 0, 1 1 1", "0 0 0, 1 1 1, 2 2 2"] {
        let folder = scene_of(&format!(
            "<Shape><TriangleSet><Coordinate DEF='P' point='-1 -1 0 3 -1 0 -1 3 0'/></TriangleSet></Shape>
            <CoordinateInterpolator DEF='I' key='0 1' keyValue='{values}'/>{CLOCK}{}",
            route_to("P", "point")
        ));
        assert_eq!(area(&folder.draw_model("m.x3d", None)), 256);
        assert_says(&warnings(&folder, "m.x3d")[0], &["2: `keyValue`"]);
    }
}

#[test]
fn a_scalar_interpolator_may_give_another_its_fraction() {
    let folder = scene_of(&format!(
        "<Transform DEF='T'/><PositionInterpolator DEF='P' key='0 1' keyValue='0 0 0 8 0 0'/>
        <ScalarInterpolator DEF='I' key='0 0.5 1' keyValue='0 1 0'/>{CLOCK}{}
        <ROUTE fromNode='P' fromField='value_changed' toNode='T' toField='translation'/>",
        route_to("P", "fraction")
    ));
    for (seconds, x) in [(1.0, 4.0), (2.0, 8.0), (3.5, 2.0)] {
        assert_eq!(places_in(&folder, "m.x3d", "T", seconds), [Vec3::X * x]);
    }
}

#[test]
fn a_sensor_that_has_already_stopped_does_not_play() {
    assert_eq!(
        after_half_a_second("loop='true' stopTime='1'", ""),
        Vec3::ZERO
    );
}
