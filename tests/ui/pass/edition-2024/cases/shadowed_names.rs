//! Beside the user's own `Result`, `Option` and `Response`, with no prelude of ours or of std's.

#![no_implicit_prelude]

use ::serde::{Deserialize, Serialize};

use crate::framework::{self, BeanParam, ErrorResponse, provider, resource};

macro_rules! shadow {
    ($($name:ident)*) => {$(
        /// Not the one that everybody knows.
        #[derive(::std::fmt::Debug)]
        pub struct $name;
    )*};
}

shadow!(Option Some None Ok Err Box Vec String Default Send Sync Clone Ref Problem Resource);

/// Not std's.
pub type Result<T> = ::std::result::Result<T, Error>;

/// Not ours.
#[derive(::std::fmt::Debug, ErrorResponse, ::thiserror::Error)]
#[error("no such name")]
#[status(NOT_FOUND)]
pub struct Error;

mod entities {
    use ::std::prelude::v1::*;

    use super::{Deserialize, Serialize};

    #[derive(Serialize)]
    pub(super) struct Response(pub(super) u32);

    /// Named like axum's extractor, but an entity.
    #[derive(Deserialize)]
    pub(super) struct Query<T>(pub(super) T);
}

use self::entities::{Query, Response};

#[derive(BeanParam)]
struct Offset {
    #[query_param(default)]
    offset: u32,
}

#[framework::path("/names")]
struct Names {
    #[matrix_param(default = 1)]
    scale: u32,
}

#[resource]
#[permit_all]
#[body_limit(1024)]
impl Names {
    #[get("{code}")]
    async fn show(&self, #[path_param] code: u32, #[bean_param] by: Offset) -> Result<Response> {
        let code = code.checked_add(by.offset).ok_or(Error)?;
        Result::Ok(Response(code))
    }

    #[post]
    fn search(&self, query: Query<u32>, #[query_param] text: &str) -> Response {
        Response(if text.is_empty() { query.0 } else { self.scale })
    }
}

#[provider]
struct Pass;

impl provider::RequestFilter for Pass {
    async fn filter(&self, _: &mut framework::RequestContext) -> framework::Result<()> {
        framework::Result::Ok(())
    }
}

/// The typed link gives way to a method of its name.
#[framework::path("/own")]
struct Own;

#[resource]
impl Own {
    #[get("{type}/{gen}/{Own}/{a-b}")]
    fn keywords(&self) {}

    #[get("uri")]
    fn uri(&self) -> &'static str {
        "mine"
    }
}
