//! `veduta new`

use super::{Failure, Outcome, terminal};
use crate::files::{self, BUILT_IN, PendingFile, printable};
use std::path::{Path, PathBuf};

const STARTER: [&str; 2] = ["scene.toml", "props/crates.toml"];

#[derive(clap::Args)]
pub(super) struct New {
    /// The folder, which is made if need be. Nothing in it is overwritten
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl New {
    pub fn run(self) -> Outcome {
        let schema =
            serde_json::to_vec_pretty(&crate::scene::schema()).map_err(Failure::because)?;
        let mut contents = Vec::new();
        for name in STARTER {
            let bytes = files::read(&Path::new(BUILT_IN).join("config/starter").join(name))
                .map_err(Failure::because)?;
            contents.push((self.folder.join(name), bytes.into_owned()));
        }
        contents.push((self.folder.join("scene.schema.json"), schema));
        if let Some((path, _)) = contents
            .iter()
            .find(|(path, _)| path.symlink_metadata().is_ok())
        {
            return Err(Failure::because(format_args!(
                "{} already exists, so nothing was written",
                path.display()
            )));
        }
        for (path, bytes) in &contents {
            path.parent()
                .map_or(Ok(()), std::fs::create_dir_all)
                .and_then(|()| PendingFile::write(path, bytes))
                .map_err(Failure::writing(path))?;
        }
        let scene = printable(&self.folder.join(STARTER[0]).to_string_lossy());
        terminal::print(format!(
            "wrote {scene}\nopen it with `veduta {scene}`, and edit it while it runs\n"
        ))
    }
}
