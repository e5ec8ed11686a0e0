//! `multipart/form-data`. Needs the `multipart` feature.
//!
//! `#[form_param]` reads the whole form into memory, files as [`FilePart`]s. For uploads of any
//! size, take a [`Multipart`] as the entity:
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
mod parser;
mod part;

pub use parser::Multipart;
pub use part::{FilePart, Part};
