//! What every fuzz target does with its input: open it as a user would.

use std::cell::RefCell;
use tempfile::TempDir;
use veduta::prelude::*;

thread_local! {
    /// Starting an engine costs more than reading a small file, so one serves every input.
    static ENGINE: RefCell<(App, TempDir)> = RefCell::new((App::new(), TempDir::new().unwrap()));
}

/// Writes the files, and opens the first. It may be refused, but nothing may panic or hang.
pub fn open(files: &[(&str, &[u8])]) {
    ENGINE.with_borrow_mut(|(app, folder)| {
        for (name, bytes) in files {
            std::fs::write(folder.path().join(name), bytes).unwrap();
        }
        let file = SceneFile::new(folder.path().join(files[0].0));
        // Printing a problem cuts its excerpt out of the file, so that is tried too.
        match app.load_scene(file) {
            Ok(warnings) => {
                for warning in warnings {
                    warning.to_string();
                }
                _ = app.render_image(4, 4);
            }
            Err(error) => _ = error.to_string(),
        }
    });
}
