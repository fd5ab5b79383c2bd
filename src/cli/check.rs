//! `veduta check`

use super::failure::{Failure, Outcome, list_problems};
use super::options::SceneOptions;
use super::progress::Progress;
use super::terminal;
use crate::files::{Problem, printable};
use crate::import::Assets;
use crate::scene::{CustomComponents, LoadedScene, load};
use serde::Serialize;
use std::path::Path;

#[derive(clap::Args)]
pub(super) struct Check {
    #[command(flatten)]
    scene: SceneOptions,
    /// Fail on any warning too
    #[arg(long)]
    strict: bool,
}

impl Check {
    pub fn run(self) -> Outcome {
        let file = self.scene.file();
        let mut assets = Assets::default();
        assets.progress = Some(Progress::loading_callback());
        let loaded = load(
            &file,
            &CustomComponents::ignoring(&self.scene.keys),
            &mut assets,
        );
        // The bar must go before anything is printed.
        assets.progress = None;

        let problems = match &loaded {
            Ok(scene) => &scene.warnings[..],
            Err(error) => error.problems(),
        };
        if !problems.is_empty() {
            terminal::say(list_problems(problems) + "\n");
        }
        let fails = |problem: &Problem| self.strict || problem.fails_check();
        let report = CheckReport {
            ok: !problems.iter().any(fails),
            problems: problems.iter().map(ProblemReport::new).collect(),
            counts: loaded.as_ref().ok().map(Counts::of),
        };
        if self.scene.json {
            terminal::print_json(&report)?;
        } else {
            terminal::print(report.summary(&file.path))?;
        }
        if report.ok {
            Ok(())
        } else {
            Err(Failure::Silent)
        }
    }
}

#[derive(Serialize)]
struct CheckReport {
    ok: bool,
    problems: Vec<ProblemReport>,
    /// Only a scene that has loaded has these.
    #[serde(flatten)]
    counts: Option<Counts>,
}

impl CheckReport {
    fn summary(&self, path: &Path) -> String {
        let path = printable(&path.to_string_lossy());
        let verdict = if self.ok { "ok" } else { "failed" };
        let counts = match &self.counts {
            Some(counts) => format!(
                "entities {}, triangles {}, lights {}, cameras {}, ",
                counts.entities, counts.triangles, counts.lights, counts.cameras
            ),
            None => String::new(),
        };
        let errors = self.count(Severity::Error);
        let warnings = self.count(Severity::Warning);
        format!("{path}: {verdict} ({counts}errors {errors}, warnings {warnings})\n")
    }

    fn count(&self, severity: Severity) -> usize {
        self.problems
            .iter()
            .filter(|problem| problem.severity == severity)
            .count()
    }
}

#[derive(Serialize)]
struct Counts {
    entities: u64,
    triangles: u64,
    lights: u64,
    cameras: u64,
}

impl Counts {
    fn of(scene: &LoadedScene) -> Self {
        let size = scene.description.size;
        Self {
            entities: size.entities,
            triangles: size.triangles,
            lights: size.lights,
            cameras: size.cameras,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Severity {
    Error,
    Warning,
}

#[derive(Serialize)]
struct ProblemReport {
    severity: Severity,
    file: String,
    line: Option<usize>,
    column: Option<usize>,
    message: String,
    help: Option<String>,
}

impl ProblemReport {
    fn new(problem: &Problem) -> Self {
        let (line, column) = problem.position().unzip();
        Self {
            severity: if problem.is_error() {
                Severity::Error
            } else {
                Severity::Warning
            },
            file: problem.file().to_string_lossy().into_owned(),
            line,
            column,
            message: problem.message().to_owned(),
            help: problem.hint().map(str::to_owned),
        }
    }
}
