//! Conditional requests and variants.

use std::time::{Duration, SystemTime};

use jaxrs::headers::{EntityTag, Validators, Variant};
use jaxrs::prelude::*;

use crate::print::text;

fn check(request: &RequestContext, kind: &str) -> Result<Response, HttpError> {
    // Wed, 15 Jan 2020 12:00:00 GMT
    let modified = SystemTime::UNIX_EPOCH + Duration::from_secs(1_579_089_600);
    let current: Validators = match kind {
        "strong" => EntityTag::strong("v1").into(),
        "weak" => EntityTag::weak("v1").into(),
        "date" => modified.into(),
        "millis" => (modified + Duration::from_millis(750)).into(),
        "both" => Validators::from(modified).with_etag(EntityTag::strong("v1")),
        "absent" => Validators::absent(),
        _ => return Err(StatusCode::NOT_FOUND.into()),
    };
    // As in Java, the 304 or 412 is returned rather than thrown, so no mapper sees it.
    Ok(match request.evaluate_preconditions(current) {
        Ok(()) => text(StatusCode::OK, format!("proceed {kind}")),
        Err(unmet) => unmet.to_response(),
    })
}

/// An offer is `TYPE,LANGUAGE,ENCODING`, with `-` for a part that is left open.
fn variant(offer: &str) -> jaxrs::Result<Variant> {
    let mut parts = offer
        .split(',')
        .map(|part| Some(part).filter(|part| *part != "-"));
    let mut variant = Variant::new();
    if let Some(media_type) = parts.next().flatten() {
        variant = variant.with_media_type(media_type.parse::<MediaType>()?);
    }
    if let Some(language) = parts.next().flatten() {
        variant = variant.with_language(language);
    }
    if let Some(encoding) = parts.next().flatten() {
        variant = variant.with_encoding(encoding);
    }
    Ok(variant)
}

#[jaxrs::path("cond")]
struct Conditional;

#[resource]
impl Conditional {
    #[get("{kind}")]
    fn get(
        &self,
        #[context] request: &RequestContext,
        #[path_param] kind: &str,
    ) -> Result<Response, HttpError> {
        check(request, kind)
    }

    #[put("{kind}")]
    fn put(
        &self,
        #[context] request: &RequestContext,
        #[path_param] kind: &str,
    ) -> Result<Response, HttpError> {
        check(request, kind)
    }

    /// Vary is left to the framework.
    #[get("variant")]
    fn variant(
        &self,
        #[context] request: &RequestContext,
        #[query_param("v")] offers: Vec<String>,
    ) -> jaxrs::Result<Response> {
        let variants = offers
            .iter()
            .map(|offer| variant(offer))
            .collect::<jaxrs::Result<Vec<_>>>()?;
        let chosen = request.select_variant(&variants)?;
        Ok(
            match variants.iter().position(|variant| Some(variant) == chosen) {
                Some(at) => text(StatusCode::OK, &offers[at]),
                None => text(StatusCode::NOT_ACCEPTABLE, "none"),
            },
        )
    }
}
