//! Materials and textures, combined as the standard's lighting tables say.

use super::fields::Element;
use super::{Importer, Result};
use crate::import::pictures::{Picture, is_greyscale, placeholder};
use crate::raster::{
    Encoding, Filter, Map, PrimitiveKind, Sampler, Shading, Surface, Texture, TextureError, Wrap,
};
use crate::world::Mesh;
use glam::{Affine2, UVec2, Vec2, Vec3};
use image::RgbaImage;

/// What a surface must know of the geometry that wears it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Needs {
    double_sided: bool,
    has_faces: bool,
    has_colors: bool,
    has_alpha: bool,
}

impl Needs {
    pub fn of(mesh: &Mesh, double_sided: bool) -> Self {
        let colors = &mesh.data().colors;
        Self {
            double_sided,
            has_faces: mesh.kind() == PrimitiveKind::Triangle,
            has_colors: !colors.is_empty(),
            has_alpha: colors.iter().any(|color| color.w < 1.0),
        }
    }
}

impl<'a> Importer<'a, '_> {
    /// With no Material a shape is unlit and white. Also says whether a texture replaces the vertices' colours.
    pub(super) fn surface(
        &mut self,
        appearance: Option<Element<'a>>,
        needs: Needs,
    ) -> Result<(Surface, bool)> {
        let mut surface = Surface {
            shading: Shading::Unlit,
            double_sided: needs.double_sided,
            blend: needs.has_alpha,
            ..Surface::default()
        };
        let (mut texture, mut transform, mut replaces_colors) = (None, Affine2::IDENTITY, false);
        for child in appearance.into_iter().flat_map(Element::children) {
            match child.kind() {
                "Material" | "TwoSidedMaterial" | "UnlitMaterial" => {
                    surface = self.material(child, needs, surface)?
                }
                "ImageTexture" => {
                    texture = self
                        .image_texture(child)
                        .map(|(map, is_grey)| (child, map, is_grey))
                }
                "PixelTexture" => {
                    texture = self
                        .pixel_texture(child)?
                        .map(|(map, is_grey)| (child, map, is_grey))
                }
                "TextureTransform" => transform = texture_transform(child)?,
                _ => self.skip(child, "skipped"),
            }
        }
        if needs.has_colors {
            surface.color = Vec3::ONE;
        }
        if let Some((element, mut map, is_grey)) = texture.filter(|_| needs.has_faces) {
            let wrap = |field: &str| {
                element
                    .flag(field, true)
                    .map(|repeats| if repeats { Wrap::Repeat } else { Wrap::Clamp })
            };
            (map.transform, map.sampler.wrap) = (transform, [wrap("repeatS")?, wrap("repeatT")?]);
            if !self.document.textures_tint {
                replaces_colors = needs.has_colors && !is_grey;
                surface.color = if is_grey { surface.color } else { Vec3::ONE };
                surface.opacity = if map.texture.has_alpha() {
                    1.0
                } else {
                    surface.opacity
                };
            }
            surface.blend |= map.texture.has_alpha();
            surface.texture = Some(map);
        }
        Ok((surface, replaces_colors))
    }

    /// Lines and points are not lit: they show the emissive colour.
    fn material(&self, material: Element<'a>, needs: Needs, base: Surface) -> Result<Surface> {
        let (is_unlit, color) = (
            material.kind() == "UnlitMaterial",
            |field: &str, grey: f32| {
                material
                    .vector(field, [grey; 3])
                    .map(|color| self.color(color))
            },
        );
        let (emissive, opacity) = (
            color("emissiveColor", f32::from(is_unlit))?,
            1.0 - material.number("transparency", 0.0)?.clamp(0.0, 1.0),
        );
        if is_unlit || !needs.has_faces {
            return Ok(Surface {
                color: emissive,
                opacity,
                ..base
            });
        }
        let specular = color("specularColor", 0.0)?;
        Ok(Surface {
            shading: if specular == Vec3::ZERO {
                Shading::Diffuse
            } else {
                Shading::Phong
            },
            color: color("diffuseColor", 0.8)?,
            shininess: material.number("shininess", 0.2)? * 128.0,
            ambient: material.number("ambientIntensity", 0.2)?,
            specular,
            emissive,
            opacity,
            ..base
        })
    }

    /// The map, and whether it holds only intensities.
    fn image_texture(&mut self, element: Element<'a>) -> Option<(Map, bool)> {
        element.text("url")?;
        let Some(path) = self.find(element, "texture", |_| true) else {
            return Some((placeholder(), false));
        };
        Some(
            match self
                .assets
                .texture(Picture::File(path.clone()), Encoding::of_colors(self.gamma))
            {
                Ok(texture) => (texture.into(), is_greyscale(&path)),
                Err(cause) => {
                    self.assets.problems.push(
                        element
                            .error_in(
                                "url",
                                format_args!(
                                    "names {}, which cannot be read: {cause}",
                                    path.display()
                                ),
                            )
                            .into_missing(),
                    );
                    (placeholder(), false)
                }
            },
        )
    }

    /// The width, the height and the number of components, then one number for each pixel from the bottom left.
    fn pixel_texture(&self, element: Element<'a>) -> Result<Option<(Map, bool)>> {
        let numbers = element.integers("image")?;
        let [width @ (1..), height @ (1..), components, pixels @ ..] = numbers.as_slice() else {
            return Ok(None);
        };
        let size =
            UVec2::from([*width, *height].map(|side| u32::try_from(side).unwrap_or(u32::MAX)));
        TextureError::check(size)
            .map_err(|error| element.error_in("image", format_args!("is too large: {error}")))?;
        if !(1..=4).contains(components) || pixels.len() < size.element_product() as usize {
            return Err(element.error_in(
                "image",
                format_args!(
                    "needs 1 to 4 components and {width}x{height} pixels, and has {components} and {}",
                    pixels.len()
                ),
            ));
        }
        let picture = RgbaImage::from_fn(size.x, size.y, |x, y| {
            let [a, b, c, d] =
                (pixels[((size.y - 1 - y) * size.x + x) as usize] as u32).to_be_bytes();
            [[d, d, d, 255], [c, c, c, d], [b, c, d, 255], [a, b, c, d]][*components as usize - 1]
                .into()
        });
        // Browsers show these few texels as sharp squares, and authors count on that.
        let sampler = Sampler {
            filter: Filter::Nearest,
            ..Sampler::default()
        };
        Ok(
            Texture::prepared_for(&picture, Encoding::of_colors(self.gamma))
                .ok()
                .map(|texture| {
                    (
                        Map {
                            sampler,
                            ..texture.into()
                        },
                        *components <= 2,
                    )
                }),
        )
    }
}

/// −C · S · R · C · T, applied to the coordinates.
fn texture_transform(element: Element<'_>) -> Result<Affine2> {
    let (center, translation): (Vec2, Vec2) = (
        element.vector("center", [0.0; 2])?,
        element.vector("translation", [0.0; 2])?,
    );
    let turned = Affine2::from_scale(element.vector("scale", [1.0; 2])?)
        * Affine2::from_angle(element.number("rotation", 0.0)?);
    Ok(Affine2::from_translation(-center)
        * turned
        * Affine2::from_translation(center + translation))
}
