//! Which field of its parent a node fills, where an XML file does not say.

const SOLIDS_AND_SWEEPS: [&str; 6] = [
    "Box",
    "Cone",
    "Cylinder",
    "Sphere",
    "ElevationGrid",
    "Extrusion",
];

/// The default `containerField` of each kind that is read. Any other is taken for a child.
pub(super) fn default_container(kind: &str) -> &'static str {
    match kind {
        "Appearance" => "appearance",
        "Material" | "PhysicalMaterial" | "UnlitMaterial" | "TwoSidedMaterial" => "material",
        "ImageTexture" | "PixelTexture" | "MultiTexture" => "texture",
        "TextureProperties" => "textureProperties",
        "TextureTransform" | "MultiTextureTransform" => "textureTransform",
        "LineProperties" => "lineProperties",
        "PointProperties" => "pointProperties",
        "Coordinate" | "CoordinateDouble" => "coord",
        "Color" | "ColorRGBA" => "color",
        "Normal" => "normal",
        "TextureCoordinate" | "MultiTextureCoordinate" => "texCoord",
        _ if kind.starts_with("Metadata") => "metadata",
        _ if is_geometry(kind) => "geometry",
        _ => "children",
    }
}

fn is_geometry(kind: &str) -> bool {
    let is_set = ["Face", "Line", "Point", "Triangle", "Strip", "Fan", "Quad"]
        .iter()
        .any(|part| {
            kind.strip_suffix("Set")
                .is_some_and(|it| it.ends_with(part))
        });
    let is_flat = kind.ends_with("2D") && !kind.contains("Interpolator");
    is_set || is_flat || SOLIDS_AND_SWEEPS.contains(&kind)
}
