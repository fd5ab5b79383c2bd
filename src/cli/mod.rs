//! The `veduta` command. It is public only so that the binary can call it, and is no part of the API.

mod bench;
mod check;
mod engine;
mod new;
mod options;
mod probe;
mod render;
mod terminal;
#[cfg_attr(not(feature = "window"), path = "no_window.rs")]
mod window;

use crate::files::{LoadError, PendingFile};
use clap::{CommandFactory, Parser, Subcommand};
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

/// A realtime 3D engine that needs no GPU. With no command, opens a window to walk in.
#[derive(Parser)]
#[command(name = "veduta", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    window: window::Window,
}

#[derive(Subcommand)]
enum Command {
    /// Draw to files, with no window
    Render(render::Render),
    /// Time every system over a scene's tour
    Bench(bench::Bench),
    /// Load everything, report every problem, and summarise the scene
    Check(check::Check),
    /// Explain how one pixel got its colour
    Probe(probe::Probe),
    /// Write a commented starter scene into a folder
    New(new::New),
    /// Print the JSON Schema of scene files, for editors
    Schema,
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

/// Why a command ends badly.
enum Failure {
    /// Bad input or a failure, with its message as it is to be printed.
    Failed(String),
    Usage(String),
    /// What there was to say has been said, or nobody is listening.
    Silent,
}

type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    fn because(cause: impl std::fmt::Display) -> Self {
        Self::Failed(format!(
            "error: {}",
            crate::files::printable(&cause.to_string())
        ))
    }

    fn writing(path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |error| Self::because(format_args!("cannot write {}: {error}", path.display()))
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        Self::Failed(terminal::list_problems(error.problems()))
    }
}

const WITHOUT_A_WINDOW: &str = "to draw with no window, run `veduta render [SCENE] -o picture.png`";

/// While this is set, Ctrl-C only clears it, and the window closes in good order.
static WINDOW_IS_OPEN: AtomicBool = AtomicBool::new(false);

/// Runs the command line.
pub fn main() -> ExitCode {
    let Arguments { command, window } = Arguments::parse();
    // Without the handler only the tidying up is lost, so a failure to install it is no reason to stop.
    let _ = ctrlc::set_handler(|| {
        if !WINDOW_IS_OPEN.swap(false, Ordering::SeqCst) {
            PendingFile::abandon_all(|| std::process::exit(130));
        }
    });
    let outcome = match command {
        None => window.run(),
        Some(Command::Render(render)) => render.run(),
        Some(Command::Bench(bench)) => bench.run(),
        Some(Command::Check(check)) => check.run(),
        Some(Command::Probe(probe)) => probe.run(),
        Some(Command::New(new)) => new.run(),
        Some(Command::Schema) => terminal::print_json(&crate::scene::schema()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "veduta", &mut script);
            terminal::print(&script)
        }
    };
    let (message, status) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Silent) => return ExitCode::FAILURE,
        Err(Failure::Failed(message)) => (message, 1),
        Err(Failure::Usage(message)) => (
            format!("error: {message}\n\nFor more information, try '--help'."),
            2,
        ),
    };
    terminal::say(message);
    ExitCode::from(status)
}
