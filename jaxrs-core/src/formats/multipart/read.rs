use std::sync::Arc;

use http::Extensions;
use http::header::CONTENT_DISPOSITION;
use jaxrs_syntax::MediaType;
use tokio::fs::File;

use crate::body::BodyInput;
use crate::headers::ContentDisposition;
use crate::model::Annotations;
use crate::multipart::{FilePart, Host, Multipart, TempFile};
use crate::util::{BoxFuture, excerpt};
use crate::workers::{MessageBodyReader, ReaderContext, ReaderInterceptorContext, Scope, Workers};
use crate::{Application, Entity, EntityType, Error, HttpError, Limits, RequestContext};

/// Gives the method a `Multipart` without reading any of the body.
pub(in crate::formats) struct MultipartReader;

impl MessageBodyReader for MultipartReader {
    type Entity = Multipart;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> Result<Multipart, Error> {
        let host = cx.application().ok_or("the application has been dropped")?;
        Ok(Multipart::new(
            cx.take_input(),
            cx.media_type(),
            Arc::new(host),
        )?)
    }
}

pub(in crate::formats) fn is_spooled(wanted: EntityType) -> bool {
    wanted.is::<TempFile>() || wanted.is::<File>()
}

/// Writes the whole body to a temporary file.
pub(in crate::formats) async fn spool(cx: &mut ReaderContext<'_>) -> Result<Entity, Error> {
    let disposition = cx.headers().get(CONTENT_DISPOSITION);
    let disposition = disposition.and_then(|header| ContentDisposition::try_from(header).ok());
    let names = (None, disposition.as_ref().and_then(|one| one.file_name()));
    let (mut input, media_type) = (cx.take_input(), cx.media_type().clone());
    let file = TempFile::spool(&mut input, names, media_type, cx.limits()).await?;
    Ok(match cx.entity_type().is::<File>() {
        // The open handle stays valid after the temporary file is deleted.
        true => file.open().await?.into(),
        false => file.into(),
    })
}

impl Host for Application {
    fn limits(&self) -> &Limits {
        Self::limits(self)
    }

    fn read<'a>(
        &'a self,
        part: &'a FilePart,
        wanted: EntityType,
    ) -> BoxFuture<'a, Result<Entity, Error>> {
        Box::pin(read_part(self.registry(), None, part, wanted))
    }
}

/// Reads a part with a message body reader. The interceptors have already seen the whole body, and
/// do not run again.
pub(crate) async fn read_part(
    workers: &Workers,
    request: Option<&RequestContext>,
    part: &FilePart,
    wanted: EntityType,
) -> Result<Entity, Error> {
    let media_type = Some(type_to_read(workers, part, wanted));
    let mut headers = part.headers().clone();
    let mut extensions =
        request.map_or_else(Extensions::new, |request| request.extensions().clone());
    let scope = Scope::Message {
        request,
        headers: &mut headers,
        extensions: &mut extensions,
    };
    // The part is already in memory, and was checked against its method's limit.
    let mut input = BodyInput::from(part.bytes().clone());
    (input.limits.in_memory, input.limits.total) = (u64::MAX, u64::MAX);
    let mut reader = ReaderInterceptorContext::new(
        workers,
        &[],
        scope,
        wanted,
        media_type,
        Annotations::new(),
        input,
    );
    reader
        .proceed()
        .await
        .map_err(|error| with_part_name(part, error))
}

/// The media type to read a part as. A serde type is read as JSON if the part is labelled as plain
/// text or bytes, because a browser cannot give a text field a type, and `curl -F` labels a JSON
/// file as bytes.
fn type_to_read(workers: &Workers, part: &FilePart, wanted: EntityType) -> MediaType {
    let sent = part.media_type();
    let is_vague = matches!(sent.essence(), "text/plain" | "application/octet-stream");
    if !is_vague
        || !wanted.is_serde()
        || workers
            .find_reader(wanted, &Annotations::new(), sent)
            .is_some()
    {
        return sent.clone();
    }
    let json = MediaType::APPLICATION_JSON;
    let with_charset = sent
        .charset()
        .and_then(|charset| json.with_parameter("charset", charset).ok());
    with_charset.unwrap_or(json)
}

/// Adds the part's name to a reader's error, which speaks only of "the body".
fn with_part_name(part: &FilePart, error: Error) -> Error {
    let refusal = error.downcast_ref::<HttpError>();
    let Some(problem) = refusal
        .filter(|one| one.headers().is_empty())
        .and_then(HttpError::problem)
    else {
        return error;
    };
    let (name, cause) = (
        excerpt(part.name()),
        problem.detail().unwrap_or("it was refused"),
    );
    let problem = (problem.clone())
        .with_detail(format!("the part `{name}` cannot be read: {cause}"))
        .with_member("parameter", name)
        .with_member("in", "form");
    problem.into()
}
