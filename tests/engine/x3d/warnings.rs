//! Nothing that a file says is dropped in silence, and nothing harmless is warned of.

use super::*;

/// The one warning of nodes that stand twice, from the second line on.
#[track_caller]
fn only_warning(nodes: &str) -> String {
    let mut said = warnings(&scene_of(&format!("\n{nodes}\n{nodes}")), "m.x3d");
    assert_eq!(said.len(), 1, "{nodes}: {said:?}");
    assert!(said[0].starts_with("2: "), "{said:?}");
    said.remove(0)
}

#[test]
fn each_thing_that_is_not_honoured_has_one_warning() {
    let dressed = |inside: &str| format!("<Shape><Appearance>{inside}</Appearance><Box/></Shape>");
    let texel = "<PixelTexture image='1 1 1 0'/>";
    for (nodes, phrase) in [
        ("<Sound><AudioClip/></Sound>", "`Sound` nodes are skipped"),
        (
            "<Shape><Appearance/><Text string='a'/></Shape>",
            "`Text` nodes",
        ),
        (
            "<Shape><PointSet><GeoCoordinate point='x'/></PointSet></Shape>",
            "`GeoCoordinate`",
        ),
        (
            "<Shape><NurbsCurve><Coordinate point='x'/></NurbsCurve></Shape>",
            "`NurbsCurve`",
        ),
        ("<Shape castShadow='false'/>", "`castShadow` of `Shape`"),
        ("<Shape><Box radius='1'/></Shape>", "`radius` of `Box`"),
        ("<Shape><Box/><Sphere/></Shape>", "this `Box` is skipped"),
        ("<Anchor url='next.x3d'/>", "`url` of `Anchor`"),
        (
            "<Collision><Group containerField='proxy'/></Collision>",
            "`proxy`",
        ),
        (
            "<Group DEF='G'/><Group USE='G' visible='false'/>",
            "beside a USE",
        ),
        (
            "<Shape><Appearance alphaMode='SOFT'/><Box/></Shape>",
            "`alphaMode`",
        ),
        (&dressed("<FillProperties/>"), "`FillProperties`"),
        (&dressed("<LineProperties linetype='2'/>"), "`linetype`"),
        (
            &dressed(&format!("<MultiTexture>{texel}{texel}</MultiTexture>")),
            "its `MultiTexture`",
        ),
        (
            &dressed("<Material><PixelTexture containerField='specularTexture'/></Material>"),
            "`specularTexture`",
        ),
        (&dressed("<PhysicalMaterial metallic='very'/>"), "`very`"),
        ("<ROUTE fromNode='a' toNode='b'/>", "no node has DEF='a'"),
        (
            "<ColorInterpolator DEF='I'/><PointLight DEF='L'/><ROUTE fromNode='I' fromField='value_changed' toNode='L' toField='color'/>",
            "from `ColorInterpolator.value` to `PointLight.color`",
        ),
        (
            "<TimeSensor DEF='C'/><PositionInterpolator DEF='I'/><ROUTE fromNode='C' fromField='time' toNode='I' toField='set_fraction'/>",
            "from `TimeSensor.time`",
        ),
    ] {
        assert_says(&only_warning(nodes), &[phrase]);
    }
}

#[test]
fn a_misspelt_field_is_underlined_and_corrected() {
    let folder =
        scene_of("<Shape><Appearance>\n<Material difuseColor='0 1 0'/></Appearance><Box/></Shape>");
    let said = folder.fail(1, "check --strict m.x3d");
    assert_says(
        &said,
        &[
            "m.x3d:2:11",
            "`difuseColor`",
            "did you mean `diffuseColor`?",
        ],
    );
}

#[test]
fn what_has_no_bearing_on_the_picture_has_no_warning() {
    let folder = Folder::with(
        "m.x3d",
        "<X3D version='4.0' xmlns:xsd='x' xsd:noNamespaceSchemaLocation='y'><head><meta name='a'/><component name='b'/>
        <unit category='mass' conversionFactor='2'/></head><Scene><WorldInfo title='t'/>
        <NavigationInfo type='\"WALK\"' speed='1'/><NavigationInfo headlight='false'/>
        <Background transparency='0.0' frontUrl=''/><Background skyColor='1 0 0'/>
        <Viewpoint description='d' centerOfRotation='0 1 0' jump='false' viewAll='false'/>
        <Transform class='c' bboxSize='1 1 1' bboxDisplay='FALSE'><MetadataString name='m' value='v'/>
        <Switch><Sound/></Switch><Group visible='false'><Sound/></Group><PointLight on='false' shadows='true'/>
        <Shape castShadow='true'><Appearance><TextureTransform scale='2 2'/><Material/></Appearance>
        <IndexedFaceSet convex='false' normalPerVertex='false' creaseAngle='1' texCoordIndex=''/></Shape>
        <Shape><Appearance><Material diffuseColor='1 0 0'/></Appearance><Polypoint2D point='0 0'/></Shape>
        <Shape><Appearance><Material/></Appearance></Shape>
        </Transform><TimeSensor startTime='0' pauseTime='0'/><ScalarInterpolator key='0'/></Scene></X3D>",
    );
    assert_eq!(warnings(&folder, "m.x3d"), [""; 0]);
}

#[test]
fn a_unit_that_makes_no_sense_is_ignored_with_a_warning() {
    let unit = "<unit category='length' conversionFactor='0'/>";
    let folder = Folder::with(
        "m.x3d",
        format!("<X3D><head>{unit}</head><Scene>{SQUARE_SHAPE}</Scene></X3D>"),
    );
    assert_eq!(area(&folder.draw_model("m.x3d", None)), 64);
    assert_says(
        &warnings(&folder, "m.x3d").concat(),
        &["1: this unit is ignored"],
    );
}
