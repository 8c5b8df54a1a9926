use std::fmt::Display;
use std::io::{self, Write};

use super::failure::{Failure, Outcome};

/// Unlike `println!`, this does not panic when the pipe is closed.
pub fn print(line: impl Display) -> Outcome {
    writeln!(io::stdout(), "{line}")
        .map_err(|why| Failure(format!("cannot write the output: {why}")))
}

pub fn note(line: impl Display) {
    // There is nowhere left to report a failure to write here.
    let _ = writeln!(io::stderr(), "{line}");
}
