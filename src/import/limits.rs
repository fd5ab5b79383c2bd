//! How large a scene may be. A few bytes of a file can ask for terabytes, so counts are checked
//! against these before any memory is taken for them.

pub(crate) const MAX_ENTITIES: u64 = 4_000_000;
pub(crate) const MAX_TRIANGLES: u64 = 4_000_000_000;
pub(crate) const MAX_LIGHTS: u64 = 10_000;
pub(crate) const MAX_CAMERAS: u64 = 10_000;
pub(crate) const MAX_SHADOW_MAPS: u64 = 64;
pub(crate) const MAX_VIEWPORTS: u64 = 64;
/// Each copy of a skinned or morphed mesh has vertices of its own.
pub(crate) const MAX_DEFORMED_VERTICES: u64 = 50_000_000;
/// How deep entities and X3D nodes may nest.
pub(crate) const MAX_NESTING: u64 = 256;
pub(crate) const MAX_PREFAB_NESTING: u64 = 64;
/// How deep files may include one another.
pub(crate) const MAX_INCLUDE_DEPTH: usize = 32;
/// For one mesh, and for one glTF accessor.
pub(crate) const MAX_MESH_ELEMENTS: usize = 100_000_000;
/// Around a built-in shape.
pub(crate) const MAX_SEGMENTS: u32 = 1024;

pub(crate) fn too_deep(what: &str, limit: u64) -> String {
    format!("{what} are nested deeper than the nesting limit of {limit}")
}

pub(crate) fn check_mesh_size(count: usize, what: &str) -> Result<(), String> {
    if count > MAX_MESH_ELEMENTS {
        return Err(format!(
            "the mesh would have {count} {what}; the limit is {MAX_MESH_ELEMENTS}"
        ));
    }
    Ok(())
}
