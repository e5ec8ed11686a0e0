//! The views of `UriInfo`. The X-Show header names the one to print.

use jaxrs::prelude::*;
use jaxrs::uri::{UriReference, UriText};

use crate::print::{first, list, map, segment};

fn show(request: &RequestContext) -> jaxrs::Result<String> {
    let uri: &dyn UriInfo = request.uri_info();
    let query = uri.query_parameters();
    let to = || {
        query
            .get("to")
            .ok_or_else(|| HttpError::bad_request("`to` is missing"))
    };
    Ok(
        match first(request.headers(), "x-show").unwrap_or_default() {
            "path" => format!("decoded={};raw={}", uri.path(), uri.encoded_path()),
            "segments" => list(uri.path_segments().iter().map(segment)),
            "raw-segments" => list(uri.encoded_path_segments().iter().map(segment)),
            "params" => format!(
                "decoded={};raw={}",
                map(&uri.path_parameters()),
                map(&uri.encoded_path_parameters())
            ),
            "query" => map(&query),
            "raw-query" => map(&uri.encoded_query_parameters()),
            "uris" => format!(
                "base={} absolute={} request={}",
                uri.base_uri(),
                uri.absolute_path(),
                uri.request_uri()
            ),
            "matched" => list(uri.matched_uris()),
            "raw-matched" => list(uri.encoded_matched_uris()),
            "resources" => list(
                uri.matched_resources()
                    .iter()
                    .map(|resource| resource.model().resource_type()),
            ),
            "resolve" => uri.resolve(&to()?.parse::<UriReference>()?).into(),
            "relativize" => uri.relativize(&to()?.parse::<UriReference>()?).into(),
            "build" => {
                let builder = uri.base_uri_builder().path(UriText::template("built/{v}"));
                builder
                    .query_param("q", UriText::template("{v}"))
                    .build_with([to()?])?
                    .into()
            }
            _ => return Err(HttpError::bad_request("X-Show names no view").into()),
        },
    )
}

#[jaxrs::path("uri")]
struct Uris;

#[resource]
#[produces("text/plain")]
impl Uris {
    #[get]
    fn get(&self, #[context] request: &RequestContext) -> jaxrs::Result<String> {
        show(request)
    }

    #[get("at/{a}/{rest:.+}")]
    fn at(&self, #[context] request: &RequestContext) -> jaxrs::Result<String> {
        show(request)
    }

    #[path("via/{b}")]
    fn via(&self) -> Middle {
        Middle
    }
}

struct Middle;

#[resource]
#[produces("text/plain")]
impl Middle {
    #[get]
    fn get(&self, #[context] request: &RequestContext) -> jaxrs::Result<String> {
        show(request)
    }

    #[path("then/{c}")]
    fn then(&self) -> End {
        End
    }
}

struct End;

#[resource]
#[produces("text/plain")]
impl End {
    #[get]
    fn get(&self, #[context] request: &RequestContext) -> jaxrs::Result<String> {
        show(request)
    }

    #[get("last")]
    fn last(&self, #[context] request: &RequestContext) -> jaxrs::Result<String> {
        show(request)
    }
}
