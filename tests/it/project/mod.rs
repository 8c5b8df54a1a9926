//! The schema file and the docs stay true.
