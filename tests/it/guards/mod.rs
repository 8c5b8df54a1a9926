//! Decisions, guards, the directory and the audit log.
