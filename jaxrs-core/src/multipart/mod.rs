//! File uploads and other `multipart/form-data` bodies. Needs the `multipart` feature.
//!
//! To receive a file, declare a `#[form_param]` as a [`FilePart`], which is held in memory, or as a
//! [`TempFile`], which is written to disk. To process the parts as they arrive, take a
//! [`Multipart`] as the entity. To send parts, in a response or from the client, build a
//! [`FormData`].
//!
//! ```
//! use jaxrs::multipart::{FilePart, Multipart};
//! use jaxrs::prelude::*;
//! # struct Uploads;
//!
//! #[resource]
//! impl Uploads {
//!     #[post("avatar")]
//!     fn avatar(&self, #[form_param] user: String, #[form_param] image: FilePart) -> String {
//!         format!("{} bytes for {user}", image.bytes().len())
//!     }
//!
//!     #[post("videos")]
//!     async fn videos(&self, mut form: Multipart) -> jaxrs::Result<usize> {
//!         let mut length = 0;
//!         while let Some(mut part) = form.next_part().await? {
//!             while let Some(chunk) = part.input().chunk().await? {
//!                 length += chunk.len();
//!             }
//!         }
//!         Ok(length)
//!     }
//! }
//! ```

mod feed;
mod form_data;
mod loaded;
mod parser;
mod part;
mod temp_file;

pub use form_data::{FormData, NewPart};
pub(crate) use loaded::LoadedParts;
pub use parser::Multipart;
pub(crate) use part::Host;
pub use part::{FilePart, Part};
pub use temp_file::TempFile;
