use std::fs::File;
use std::io::{self, BufWriter, Read};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::database::with_service;
use super::failure::{Failure, Outcome};
use super::import_options::{ImportOptions, unreadable};
use super::output::{note, print};
use crate::model::PartnerId;
use crate::service::{ImportReport, Imported, Progress, Service, StoreOptions};

#[derive(Args)]
pub struct Import {
    /// The file, or - for standard input
    file: PathBuf,
    /// Check the file and list what it would change, but store nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    options: ImportOptions,
}

impl Import {
    pub async fn run(self, options: &StoreOptions) -> Outcome {
        let prune = self.options.prune()?;
        let source = self.open().map_err(|why| unreadable(&self.file, &why))?;
        let file = self.options.parse(&self.file, source)?;
        let partner = file.partner().clone();
        with_service(options, async |service| {
            // It draws only on a terminal.
            let bar = ProgressBar::new_spinner();
            let show = |progress| show(&bar, progress);
            let outcome = service
                .operator()
                .import_file(file, prune.as_ref(), self.dry_run, &show)
                .await;
            bar.finish_and_clear();
            self.report(&partner, outcome?, prune.is_some())
        })
        .await
    }

    fn report(&self, partner: &PartnerId, imported: Imported, prunes: bool) -> Outcome {
        let may_leave_access = imported.notes.may_leave_access;
        for line in imported.notes.lines() {
            note(format_args!("warning: {line}"));
        }
        for entry in imported.listing.entries() {
            print(entry?)?;
        }
        let verb = if self.dry_run {
            "To switch"
        } else {
            "Switched"
        };
        for person in imported.returners.lines() {
            print(format_args!("{verb} on again: {person}."))?;
        }
        if prunes {
            let verb = if self.dry_run { "To prune" } else { "Pruned" };
            print(format_args!("{verb}: {}.", imported.pruned))?;
        }
        let ImportReport {
            created,
            replaced,
            unchanged,
        } = imported.report;
        let counts = format!("{created} created, {replaced} replaced, {unchanged} unchanged");
        match self.dry_run {
            true => print(format_args!(
                "Dry run for {partner}, nothing stored: {counts}."
            )),
            false => print(format_args!("Imported {partner}: {counts}.")),
        }?;
        let doubt = "a tenant or group was passed over, so a leaver there may keep their access: \
                     see the warnings";
        match may_leave_access {
            true => Err(Failure(doubt.to_owned())),
            false => Ok(()),
        }
    }

    fn open(&self) -> io::Result<Box<dyn Read>> {
        Ok(match self.file.as_os_str() == "-" {
            true => Box::new(io::stdin()),
            false => Box::new(File::open(&self.file)?),
        })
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
