use std::io::{self, BufWriter, Stderr, Write};
use std::time::Duration;

use clap::{Args, ValueEnum};
use tracing_appender::non_blocking::{NonBlockingBuilder, WorkerGuard};
use tracing_subscriber::EnvFilter;

use super::failure::Failure;

#[derive(Args)]
pub struct Logging {
    /// What to log on standard error. `warn` leaves out the line for each request
    #[arg(
        long,
        env = "ROLEGRAPH_LOG",
        value_name = "FILTER",
        default_value = "warn,rolegraph=info"
    )]
    log: String,
    /// How to write each line
    #[arg(
        long,
        env = "ROLEGRAPH_LOG_FORMAT",
        value_name = "FORMAT",
        default_value = "text"
    )]
    log_format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

impl Logging {
    /// Lines are dropped when whatever reads the log falls far behind, rather than stall requests.
    pub fn start(&self) -> Result<WorkerGuard, Failure> {
        let filter =
            EnvFilter::try_new(&self.log).map_err(|why| Failure(format!("--log: {why}")))?;
        let (writer, guard) = NonBlockingBuilder::default()
            .buffered_lines_limit(8_192)
            .finish(Batched(BufWriter::new(io::stderr())));
        let logger = tracing_subscriber::fmt()
            .with_env_filter(filter)
            .with_writer(writer)
            .with_target(false);
        match self.log_format {
            Format::Text => logger.init(),
            Format::Json => logger.json().flatten_event(true).init(),
        }
        Ok(guard)
    }
}

/// The log's own thread flushes whenever it runs out of lines. Resting then lets the next ones
/// gather, where otherwise every request would have to wake it.
struct Batched(BufWriter<Stderr>);

impl Write for Batched {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        self.0.write(line)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()?;
        std::thread::sleep(Duration::from_millis(10));
        Ok(())
    }
}
