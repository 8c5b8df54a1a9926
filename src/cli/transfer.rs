use std::io::{self, BufWriter, Read};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::database::with_service;
use super::failure::{Failure, Outcome};
use super::output::{note, print};
use crate::service::{Directory, ImportReport, Progress, Service, StoreOptions};

#[derive(Args)]
pub struct Import {
    /// The file, or - for standard input
    file: PathBuf,
    /// Check the file and say what it would change, but store nothing
    #[arg(long)]
    dry_run: bool,
}

impl Import {
    pub async fn run(self, options: &StoreOptions) -> Outcome {
        let bytes = self
            .read()
            .map_err(|why| Failure(format!("cannot read {:?}: {why}", self.file)))?;
        let directory = Directory::parse(&bytes)?;
        drop(bytes);
        directory
            .warnings()
            .for_each(|warning| note(format_args!("warning: {warning}")));
        let partner = directory.partner().clone();
        with_service(options, async |service| {
            // It draws only on a terminal.
            let bar = ProgressBar::new_spinner();
            let show = |progress| show(&bar, progress);
            let outcome = service
                .operator()
                .import_with_notes(directory, self.dry_run, &show)
                .await;
            bar.finish_and_clear();
            let (report, notes) = outcome?;
            notes
                .lines()
                .for_each(|line| note(format_args!("warning: {line}")));
            let ImportReport {
                created,
                replaced,
                unchanged,
            } = report;
            let counts = format!("{created} created, {replaced} replaced, {unchanged} unchanged");
            match self.dry_run {
                true => print(format_args!(
                    "Dry run for {partner}, nothing stored: {counts}."
                )),
                false => print(format_args!("Imported {partner}: {counts}.")),
            }
        })
        .await
    }

    fn read(&self) -> io::Result<Vec<u8>> {
        if self.file.as_os_str() != "-" {
            return std::fs::read(&self.file);
        }
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    }
}

fn show(bar: &ProgressBar, progress: Progress) {
    match progress {
        Progress::Checking => {
            bar.set_message("Checking");
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Progress::Writing(steps) => {
            if let Ok(style) =
                ProgressStyle::with_template("{spinner} Writing {wide_bar} {percent}%")
            {
                bar.set_style(style);
            }
            bar.set_length(steps as u64);
            bar.set_position(0);
        }
        Progress::Advanced(steps) => bar.inc(steps as u64),
    }
}

#[derive(Args)]
pub struct Export {
    /// The partner's id
    #[arg(long, value_name = "ID")]
    partner: String,
}

impl Export {
    pub async fn run(self, service: &Service) -> Outcome {
        let mut out = BufWriter::new(io::stdout());
        Ok(service
            .operator()
            .export(&self.partner.into(), &mut out)
            .await?)
    }
}
