//! The `veduta` command. It is public only so that the binary can call it, and is no part of the API.

mod bench;
mod check;
mod engine;
mod exports;
mod failure;
mod interrupt;
mod new;
mod options;
mod probe;
mod progress;
mod render;
mod report;
mod terminal;
#[cfg_attr(not(feature = "window"), path = "no_window.rs")]
mod window;

use clap::{CommandFactory, Parser, Subcommand};
use failure::Outcome;
use std::process::ExitCode;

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
    Schema {
        /// Entities' keys that belong to a program of your own
        #[arg(long, value_name = "KEY,...", value_delimiter = ',')]
        keys: Vec<String>,
    },
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs the command line.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    interrupt::install_handler();
    let Err(failure) = run(arguments) else {
        return ExitCode::SUCCESS;
    };
    if let Some(message) = failure.message() {
        terminal::say(message);
    }
    ExitCode::from(failure.exit_status())
}

fn run(arguments: Arguments) -> Outcome {
    match arguments.command {
        None => arguments.window.run(),
        Some(Command::Render(render)) => render.run(),
        Some(Command::Bench(bench)) => bench.run(),
        Some(Command::Check(check)) => check.run(),
        Some(Command::Probe(probe)) => probe.run(),
        Some(Command::New(new)) => new.run(),
        Some(Command::Schema { keys }) => terminal::print_json(&crate::scene::schema(&keys)),
        Some(Command::Completions { shell }) => print_completions(shell),
    }
}

fn print_completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "veduta", &mut script);
    terminal::print(&script)
}
