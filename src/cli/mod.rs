//! The command line. Results go to standard output, and everything else to standard error.

mod backup;
mod command;
mod database;
mod demo;
mod failure;
mod import_options;
mod init;
mod key;
mod logging;
mod output;
mod report;
mod serve;
mod transfer;

pub use command::run;
