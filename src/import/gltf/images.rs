//! Images, in a buffer view or at a URI.

use super::buffers::{Resource, label, resolve};
use super::document::Document;
use super::json::{Json, Result};
use crate::asset::{Encoding, Texture};
use crate::import::assets::Assets;
use crate::import::pictures::{Picture, TextureRequest};
use std::collections::{BTreeMap, HashMap};

/// The images that could be decoded, by their index.
pub(super) struct Images(HashMap<usize, Texture>);

impl Images {
    /// Decodes the wanted images together. Each that cannot be read gets a warning.
    pub fn decode(
        document: &Document<'_>,
        wanted: BTreeMap<usize, Encoding>,
        assets: &mut Assets,
    ) -> Result<Self> {
        let listed = document.root.list("images")?;
        let mut requests = Vec::new();
        let mut requested_images = Vec::new();
        for (index, encoding) in wanted {
            let image = &listed[index];
            let picture = match image.get("bufferView") {
                Some(view) => Ok(Picture::Embedded((&*document.view(view)?.bytes).into())),
                None => picture_at_uri(document, image, assets),
            };
            match picture {
                Ok(picture) => {
                    // The specification asks readers to ignore EXIF data.
                    let picture = Picture::AsStored(Box::new(picture));
                    requests.push(TextureRequest { picture, encoding });
                    requested_images.push(index);
                }
                Err(fault) => report_unreadable(document, image, &fault.message, assets)?,
            }
        }

        let mut textures = HashMap::new();
        let results = assets.decode_textures(&requests);
        for ((index, request), result) in requested_images.into_iter().zip(&requests).zip(results) {
            let image = &listed[index];
            match result {
                Ok(decoded) => {
                    if decoded.is_cut_short {
                        document.warn(place_of(image), request.picture.cut_short_message());
                    }
                    textures.insert(index, decoded.texture);
                }
                Err(cause) => report_unreadable(document, image, &cause, assets)?,
            }
        }
        Ok(Self(textures))
    }

    pub fn get(&self, index: usize) -> Option<&Texture> {
        self.0.get(&index)
    }
}

fn picture_at_uri(
    document: &Document<'_>,
    image: &Json,
    assets: &mut Assets,
) -> Result<Picture<'static>> {
    let Some(uri) = image.get("uri") else {
        return Err(image.fault("it has neither `uri` nor `bufferView`"));
    };
    Ok(match resolve(uri, document.file, assets)? {
        Resource::Data(bytes) => Picture::Embedded(bytes.into()),
        Resource::File(path) => Picture::File(path),
    })
}

fn place_of(image: &Json) -> &Json {
    image.peek("uri").unwrap_or(image)
}

fn report_unreadable(
    document: &Document<'_>,
    image: &Json,
    cause: &str,
    assets: &mut Assets,
) -> Result<()> {
    let name = image.optional("uri")?.map(label).unwrap_or_default();
    let fault = place_of(image).fault(format!("cannot read the texture{name}: {cause}"));
    assets.report(document.file.problem(fault).into_missing());
    Ok(())
}
