//! `veduta new`

use super::failure::{Failure, Outcome};
use super::terminal;
use crate::files::{self, BUILT_IN, PendingFile, printable};
use crate::scene;
use std::io;
use std::path::{Path, PathBuf};

const SCENE_FILE: &str = "scene.toml";
const STARTER_FILES: [&str; 2] = [SCENE_FILE, "props/crates.toml"];
const SCHEMA_FILE: &str = "scene.schema.json";

/// These give the schema to new files too, which have no `#:schema` line. A folder that has its own keeps them.
const EDITOR_FILES: [(&str, &str); 2] = [
    (
        ".taplo.toml",
        "# Completion and checking in any editor that uses Taplo.\n\
         [[rule]]\ninclude = [\"scene.toml\", \"props/**/*.toml\"]\nschema.path = \"./scene.schema.json\"\n",
    ),
    (
        ".vscode/extensions.json",
        "{ \"recommendations\": [\"tamasfe.even-better-toml\"] }\n",
    ),
];

#[derive(clap::Args)]
pub(super) struct New {
    /// The folder, which is made if need be. Nothing in it is overwritten
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

struct NewFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl New {
    pub fn run(self) -> Outcome {
        let new_files = self.new_files()?;
        for file in &new_files {
            // Unlike `exists`, this also sees a link that leads nowhere.
            if file.path.symlink_metadata().is_ok() {
                return Err(Failure::because(format_args!(
                    "{} already exists, so nothing was written",
                    file.path.display()
                )));
            }
        }
        for file in &new_files {
            file.write().map_err(Failure::writing(&file.path))?;
        }
        let scene = printable(&self.folder.join(SCENE_FILE).to_string_lossy());
        terminal::print(format!(
            "wrote {scene}\nopen it with `veduta {scene}`, and edit it while it runs\n"
        ))
    }

    fn new_files(&self) -> Outcome<Vec<NewFile>> {
        let starter = Path::new(BUILT_IN).join("config/starter");
        let mut new_files = Vec::new();
        for name in STARTER_FILES {
            let bytes = files::read(&starter.join(name)).map_err(Failure::because)?;
            new_files.push(NewFile {
                path: self.folder.join(name),
                bytes: bytes.into_owned(),
            });
        }
        new_files.push(NewFile {
            path: self.folder.join(SCHEMA_FILE),
            bytes: serde_json::to_vec_pretty(&scene::schema(&[])).map_err(Failure::because)?,
        });
        for (name, text) in EDITOR_FILES {
            let path = self.folder.join(name);
            if path.symlink_metadata().is_err() {
                new_files.push(NewFile {
                    path,
                    bytes: text.into(),
                });
            }
        }
        Ok(new_files)
    }
}

impl NewFile {
    fn write(&self) -> io::Result<()> {
        if let Some(folder) = self.path.parent() {
            std::fs::create_dir_all(folder)?;
        }
        PendingFile::write(&self.path, &self.bytes)
    }
}
