//! Responses whose entity is a file: Content-Length, Last-Modified and byte ranges.

use std::ops::Range;

use http::header::{ACCEPT_RANGES, CONTENT_LENGTH, CONTENT_RANGE, LAST_MODIFIED};
use http::{HeaderValue, Method, StatusCode};
use tokio::fs::File;

use crate::body::StreamingOutput;
use crate::headers::{ByteRange, byte_range, http_date};
use crate::{Entity, EntityType, Error, HttpError, RequestContext, Response};

/// Whether the entity is a file, and the user has registered no writer for files.
#[inline]
pub(super) fn is_entity_of(request: &RequestContext, response: &Response) -> bool {
    let file = response.entity_ref().and_then(Entity::downcast_ref::<File>);
    file.is_some()
        && !request
            .registry()
            .has_own_writer(EntityType::custom::<File>())
}

/// Sets the headers that describe the file, evaluates the request's preconditions, and narrows the
/// body to the requested range. Does nothing unless the file is a regular file.
pub(super) async fn prepare(
    request: &RequestContext,
    response: &mut Response,
) -> Result<(), Error> {
    let Some(file) = response
        .entity_ref()
        .and_then(|entity| entity.downcast_ref::<File>())
    else {
        return Ok(());
    };
    let metadata = file.metadata().await?;
    if !metadata.is_file() {
        return Ok(());
    }
    let mut range = 0..metadata.len();
    if response.status() == StatusCode::OK
        && matches!(*request.method(), Method::GET | Method::HEAD)
    {
        response
            .headers_mut()
            .insert(ACCEPT_RANGES, HeaderValue::from_static("bytes"));
        if let Ok(modified) = metadata.modified() {
            response
                .headers_mut()
                .entry(LAST_MODIFIED)
                .or_insert(http_date(modified));
        }
        // If the method has evaluated the preconditions, trust its result. It may have used
        // validators that it left out of the response.
        if !request.has_evaluated_preconditions() {
            request.revalidate(response)?;
        }
        if response.status() == StatusCode::NOT_MODIFIED {
            return Ok(());
        }
        if request.method() == Method::GET {
            range = narrow(request, response, metadata.len())?;
        }
    }
    response
        .headers_mut()
        .insert(CONTENT_LENGTH, (range.end - range.start).into());
    let file = response
        .entity_mut()
        .take()
        .map(|entity| entity.expect::<File>())
        .transpose()?;
    *response.entity_mut() = file.map(|file| StreamingOutput::from_file(file, range).into());
    Ok(())
}

fn narrow(
    request: &RequestContext,
    response: &mut Response,
    length: u64,
) -> Result<Range<u64>, Error> {
    match byte_range(request.headers(), response.headers(), length) {
        ByteRange::Whole => Ok(0..length),
        ByteRange::Part(range) => {
            let described = format!("bytes {}-{}/{length}", range.start, range.end - 1);
            response.set_status(StatusCode::PARTIAL_CONTENT);
            response
                .headers_mut()
                .insert(CONTENT_RANGE, described.try_into()?);
            Ok(range)
        }
        ByteRange::Unsatisfiable => {
            let detail = format!("the range lies outside the {length} bytes that there are");
            let error = HttpError::new(StatusCode::RANGE_NOT_SATISFIABLE, detail);
            Err(error
                .with_header(CONTENT_RANGE, format!("bytes */{length}").try_into()?)
                .into())
        }
    }
}
