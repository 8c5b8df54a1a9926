//! Unknown fields are ignored, unless they would narrow access: ignoring those would grant more than
//! was asked. REST and import both find them here.

mod field;
mod record;
mod refuse;
mod role;

pub(super) use record::narrows_directory;
pub(crate) use refuse::refuse_in_request;
pub(super) use refuse::{REFUSAL, refuse_in_file};
