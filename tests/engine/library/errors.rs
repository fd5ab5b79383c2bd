//! What a program prints when it returns one of the engine's errors from `main`.

use crate::support::*;
use std::error::Error;
use veduta::image::RgbaImage;
use veduta::prelude::*;
use veduta::raster::{Frame, Sky};

#[test]
fn an_error_returned_from_main_prints_its_message() {
    let folder = Folder::with("bad.toml", "[[entity]]\nmesh = 7");
    let load = App::new().load_scene(folder.path("bad.toml")).unwrap_err();
    let errors: [Box<dyn Error>; _] = [
        veduta::Error::from(load.clone()).into(),
        load.into(),
        App::new().render_image(0, 1).unwrap_err().into(),
        Frame::new([0, 0].into()).unwrap_err().into(),
        Texture::new(&RgbaImage::new(0, 0)).unwrap_err().into(),
        Sky::from_cross(&RgbaImage::new(5, 5)).unwrap_err().into(),
        Mesh::new(MeshData::new(vec![], vec![0; 3]))
            .unwrap_err()
            .into(),
        veduta::view::ViewError::EmptyDepth.into(),
        #[cfg(feature = "window")]
        veduta::WindowError::Open("no room".into()).into(),
    ];
    assert_says(&format!("{:?}", errors[0]), &["bad.toml:2:8", "mesh = 7"]);
    for error in errors {
        assert_eq!(format!("{error:?}"), error.to_string());
    }
}
