//! KHR_materials_variants: other materials that a primitive can have, under names such as "navy".

use super::json::{Json, Result};

const EXTENSION: &str = "KHR_materials_variants";

pub(super) fn variant_names(root: &Json) -> Result<Vec<String>> {
    match root.extension(EXTENSION) {
        Some(extension) => extension.names_in("variants"),
        None => Ok(Vec::new()),
    }
}

/// The index of the material that a primitive has in a variant, if it has any.
pub(super) fn material_of(primitive: &Json, variant: Option<usize>) -> Result<Option<&Json>> {
    let mut material = primitive.get("material");
    let Some(extension) = primitive.extension(EXTENSION) else {
        return Ok(material);
    };
    // Backwards, so that the first mapping that names the variant is the one that counts.
    for mapping in extension.list("mappings")?.iter().rev() {
        let variants: Vec<usize> = mapping.object()?.required("variants")?;
        let mapped = mapping.required("material")?;
        if variant.is_some_and(|variant| variants.contains(&variant)) {
            material = Some(mapped);
        }
    }
    Ok(material)
}
