//! Random directories and writes, compared with a naive model.
