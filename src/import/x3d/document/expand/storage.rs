//! Keeping a scene's files, and those of its external prototypes, for as long as it is read.

use crate::files::Problem;
use crate::import::assets::Assets;
use crate::import::x3d::syntax::{File, Texts, read_file};
use std::path::Path;
use typed_arena::Arena;

pub(crate) struct Storage<'a> {
    texts: &'a Texts,
    files: Arena<File<'a>>,
}

impl<'a> Storage<'a> {
    pub fn new(texts: &'a Texts) -> Self {
        Self {
            texts,
            files: Arena::new(),
        }
    }

    pub(super) fn read(
        &'a self,
        path: &Path,
        assets: &mut Assets,
    ) -> Result<&'a File<'a>, Problem> {
        Ok(self.files.alloc(read_file(path, self.texts, assets)?))
    }
}
