//! `multipart/form-data`, and bodies that are spooled to a file.

mod read;
mod write;

pub(crate) use read::read_part;
pub(super) use read::{MultipartReader, is_spooled, spool};
pub(super) use write::{FormDataWriter, from_temp_file};
