//! The command line. Results go to standard output, and everything else to standard error.

mod backup;
mod command;
mod copy;
mod database;
mod demo;
mod distribute;
mod failure;
mod import_options;
mod init;
mod key;
mod logging;
mod output;
mod report;
mod serve;
mod telemetry;
mod transfer;

pub use command::run;
