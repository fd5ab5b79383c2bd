//! `veduta check`

use super::options::SceneOptions;
use super::terminal::{self, Progress};
use super::{Failure, Outcome};
use crate::files::{Problem, printable};
use crate::scene::{Assets, CustomComponents, load};
use serde_json::json;
use std::sync::Arc;

#[derive(clap::Args)]
pub(super) struct Check {
    #[command(flatten)]
    scene: SceneOptions,
}

impl Check {
    pub fn run(self) -> Outcome {
        let (file, mut assets, progress) = (
            self.scene.file(),
            Assets::default(),
            Progress::new("loading"),
        );
        assets.progress = Some(Arc::new(move |done, total| progress.update(done, total)));
        let loaded = load(&file, &CustomComponents::default(), &mut assets);
        assets.progress = None;
        let (problems, size) = match &loaded {
            Ok(scene) => (&scene.warnings[..], Some(scene.description.size)),
            Err(error) => (error.problems(), None),
        };
        let (errors, passed) = (
            problems.iter().filter(|problem| problem.is_error()).count(),
            !problems.iter().any(Problem::fails_check),
        );
        if !problems.is_empty() {
            terminal::say(terminal::list_problems(problems) + "\n");
        }
        let counts = size.map(|size| {
            [
                ("entities", size.entities),
                ("triangles", size.triangles),
                ("lights", size.lights),
                ("cameras", size.cameras),
            ]
        });
        if self.scene.json {
            let mut report = json!({ "ok": passed, "problems": problems.iter().map(as_json).collect::<Vec<_>>() });
            counts
                .into_iter()
                .flatten()
                .for_each(|(name, count)| report[name] = count.into());
            terminal::print_json(&report)?;
        } else {
            let counts = counts.into_iter().flatten().chain([
                ("errors", errors as u64),
                ("warnings", (problems.len() - errors) as u64),
            ]);
            let summary = counts
                .map(|(name, count)| format!("{name} {count}"))
                .collect::<Vec<_>>()
                .join(", ");
            terminal::print(format!(
                "{}: {} ({summary})\n",
                printable(&file.path.to_string_lossy()),
                if passed { "ok" } else { "failed" }
            ))?;
        }
        if passed { Ok(()) } else { Err(Failure::Silent) }
    }
}

fn as_json(problem: &Problem) -> serde_json::Value {
    let (severity, (line, column)) = (
        if problem.is_error() {
            "error"
        } else {
            "warning"
        },
        problem.position().unzip(),
    );
    json!({ "severity": severity, "file": problem.file().to_string_lossy(), "line": line, "column": column, "message": problem.message(), "help": problem.hint() })
}
