//! Standard output, which carries only what was asked for, and standard error, which carries the rest.

use super::failure::{Failure, Outcome};
use std::io::{self, Write};

/// Writes to standard output. Unlike `println!`, this does not panic when the pipe has been closed.
pub(super) fn print(bytes: impl AsRef<[u8]>) -> Outcome {
    let mut out = io::stdout().lock();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(Failure::Silent),
        Err(error) => Err(Failure::because(format_args!(
            "cannot write to standard output: {error}"
        ))),
    }
}

pub(super) fn print_json(report: &impl serde::Serialize) -> Outcome {
    let json = serde_json::to_string_pretty(report).map_err(Failure::because)?;
    print(escape_high_controls(&json) + "\n")
}

/// JSON escapes only the control codes below a space, but terminals obey the C1 codes too.
fn escape_high_controls(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for character in json.chars() {
        if character > ' ' && character.is_control() {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(super) fn say(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
