//! Materials and textures, by version 4 of the standard.

use super::*;
use veduta::image::RgbaImage;

const SHEET: &str = "<Rectangle2D/>";

/// A shape that fills the picture, straight on under the headlight.
fn lit(appearance: &str, geometry: &str) -> RgbaImage {
    let nodes = format!("<OrthoViewpoint/><Shape>{appearance}{geometry}</Shape>");
    let folder = versioned("4.0", &nodes);
    folder
        .paint_quarters("t.png")
        .write("broken.png", "no picture");
    assert_eq!(warnings(&folder, "m.x3d"), [""; 0]);
    opened(&folder, "m.x3d", 16)
}

fn middle(inside: &str) -> [u8; 3] {
    rgb(
        &lit(&format!("<Appearance>{inside}</Appearance>"), SHEET),
        8,
        8,
    )
}

fn texel(field: &str, color: &str) -> String {
    format!("<PixelTexture containerField='{field}' image='1 1 3 0x{color}'/>")
}

#[test]
fn a_materials_own_textures_multiply_its_colours() {
    let diffuse = texel("diffuseTexture", "ff8000");
    let emissive = texel("emissiveTexture", "0000ff");
    let material = format!(
        "<Material diffuseColor='0.5 1 1' emissiveColor='1 1 0.25'>{diffuse}{emissive}</Material>"
    );
    assert_color(middle(&material), [0.5, 0.5, 0.25]);
    let unlit = format!("<UnlitMaterial emissiveColor='1 1 0.5'>{emissive}</UnlitMaterial>");
    assert_color(middle(&unlit), [0.0, 0.0, 0.5]);
}

#[test]
fn a_normal_texture_tilts_the_surface() {
    // The texel is (0.6, 0, 0.8).
    let normals = texel("normalTexture", "cc80e6");
    let material = format!("<Material diffuseColor='1 1 1'>{normals}</Material>");
    assert_color(middle(&material), [0.8; 3]);
}

#[test]
fn a_physical_material_is_the_metallic_roughness_model() {
    let base = texel("baseTexture", "ffff00");
    let found = middle(&format!(
        "<PhysicalMaterial baseColor='0 0.5 1' metallic='0'>{base}</PhysicalMaterial>"
    ));
    // Straight on at a roughness of 1, the highlight is a quarter of the reflectance of 0.04.
    assert_color(found, [0.01, 0.5 * 0.96 + 0.01, 0.01]);
    assert_color(middle("<PhysicalMaterial/>"), [0.25; 3]);
}

#[test]
fn a_texture_tints_from_version_4_and_replaces_before() {
    let shape = "<Shape><Appearance><Material diffuseColor='1 0 0'/><PixelTexture image='1 1 3 0xffff00'/></Appearance><Box/></Shape>";
    for (version, expected) in [("3.3", [255, 255, 0]), ("4", RED), ("10.0", RED)] {
        let picture = versioned(version, shape).draw_model("m.x3d", None);
        assert_eq!(quarters(&picture)[0], expected, "{version}");
    }
}

#[test]
fn each_side_has_its_own_material() {
    let two_nodes = "<Material diffuseColor='0 1 0'/><Material containerField='backMaterial' diffuseColor='1 0 0'/>";
    let one_node = "<TwoSidedMaterial separateBackColor='true' diffuseColor='0 1 0' backDiffuseColor='1 0 0'/>";
    // The left half faces the viewer, and the right half away.
    let halves = "<IndexedFaceSet solid='false' creaseAngle='0.1' coordIndex='0 1 2 3 -1 1 2 5 4'>
        <Coordinate point='-1 -1 0, 0 -1 0, 0 1 0, -1 1 0, 1 -1 0, 1 1 0'/></IndexedFaceSet>";
    for materials in [two_nodes, one_node] {
        let appearance = format!("<Appearance>{materials}</Appearance>");
        assert_eq!(quarters(&lit(&appearance, halves))[..2], [GREEN, RED]);
        let solid = halves.replace("false", "true");
        assert_eq!(quarters(&lit(&appearance, &solid))[..2], [GREEN, BLACK]);
    }
}

#[test]
fn the_alpha_mode_decides_what_transparency_does() {
    for (fields, expected) in [
        ("", 0.4),
        ("alphaMode='BLEND'", 0.4),
        ("alphaMode='OPAQUE'", 1.0),
        ("alphaMode='MASK'", 0.0),
        ("alphaMode='MASK' alphaCutoff='0.3'", 1.0),
    ] {
        let appearance = format!(
            "<Appearance {fields}><UnlitMaterial transparency='0.5'/><PixelTexture image='1 1 2 0xffcc'/></Appearance>"
        );
        assert_color(rgb(&lit(&appearance, SHEET), 8, 8), [expected; 3]);
    }
}

#[test]
fn a_mapping_chooses_the_coordinates_and_the_transform() {
    let coordinates = |mapping: &str, uv: &str| {
        format!(
            "<TextureCoordinate mapping='{mapping}' point='{}'/>",
            format!("{uv} ").repeat(3)
        )
    };
    let geometry = format!(
        "<TriangleSet><Coordinate point='-1 -1 0 3 -1 0 -1 3 0'/><MultiTextureCoordinate>{}{}</MultiTextureCoordinate></TriangleSet>",
        coordinates("a", "0.25 0.75"),
        coordinates("b", "0.25 0.25")
    );
    for (mapping, expected) in [("", RED), ("a", RED), ("b", WHITE)] {
        let appearance = format!(
            "<Appearance><UnlitMaterial emissiveTextureMapping='{mapping}'><ImageTexture containerField='emissiveTexture' url='t.png'/></UnlitMaterial>
            <MultiTextureTransform><TextureTransform mapping='c'/><TextureTransform mapping='b' translation='0.5 0'/></MultiTextureTransform></Appearance>"
        );
        assert_eq!(
            rgb(&lit(&appearance, &geometry), 8, 8),
            expected,
            "{mapping}"
        );
    }
}

#[test]
fn a_texture_is_the_first_url_that_can_be_read() {
    let picture = lit(
        "<Appearance><ImageTexture url='\"gone.png\" \"broken.png\" \"t.png\"'/></Appearance>",
        SHEET,
    );
    assert_eq!(quarters(&picture), [RED, GREEN, BLUE, WHITE]);
}

#[test]
fn a_texture_may_be_a_data_uri() {
    use base64::Engine;
    let png = Folder::new()
        .paint("p.png", 1, 1, |_, _| BLUE)
        .read("p.png");
    let text = base64::engine::general_purpose::STANDARD.encode(png);
    let (start, end) = text.split_at(20);
    let texture = format!("<ImageTexture url='\"data:image/png;base64,{start}\n  {end}\"'/>");
    assert_eq!(middle(&texture), BLUE);
}

#[test]
fn texture_properties_overrule_repeating() {
    let appearance = "<Appearance><ImageTexture url='t.png' repeatS='false'><TextureProperties boundaryModeS='MIRRORED_REPEAT' borderWidth='0'/></ImageTexture>
        <TextureTransform translation='1 0'/></Appearance>";
    assert_eq!(quarters(&lit(appearance, SHEET)), [GREEN, RED, WHITE, BLUE]);
}

#[test]
fn lines_and_points_have_their_widths() {
    let appearance = "<Appearance><LineProperties linewidthScaleFactor='4' linetype='1'/>
        <PointProperties pointSizeScaleFactor='9' pointSizeMaxValue='2'/></Appearance>";
    assert_eq!(
        area(&lit(appearance, "<Polyline2D lineSegments='-2 0 2 0'/>")),
        64
    );
    assert_eq!(area(&lit(appearance, "<Polypoint2D point='0 0'/>")), 4);
}
