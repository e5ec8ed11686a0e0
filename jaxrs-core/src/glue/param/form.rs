use bytes::Bytes;

use crate::formats::checked_form;
use crate::glue::entity::read_entity;
use crate::{EntityType, Error, MediaType, RequestContext};

/// The request's body, read once for all of its form parameters.
pub(crate) enum Form {
    UrlEncoded {
        bytes: Bytes,
        charset: Option<String>,
    },
    #[cfg(feature = "multipart")]
    Parts(Vec<crate::multipart::FilePart>),
}

impl Form {
    /// A body of another type is left alone, and has no form parameters.
    pub(crate) async fn load(cx: &mut RequestContext) -> Result<(), Error> {
        let media_type = cx
            .media_type()?
            .unwrap_or(MediaType::APPLICATION_FORM_URLENCODED);
        let is = |form: MediaType| media_type.essence() == form.essence();
        let is_multipart = cfg!(feature = "multipart") && is(MediaType::MULTIPART_FORM_DATA);
        if cx.form.is_some() || !(is_multipart || is(MediaType::APPLICATION_FORM_URLENCODED)) {
            return Ok(());
        }
        let body: Bytes = read_entity(cx, EntityType::custom::<Bytes>())
            .await?
            .expect()?;
        // A locator's form parameters must not take the body from the method below it.
        cx.set_input(body.clone());
        #[cfg(feature = "multipart")]
        if is_multipart {
            let input = crate::body::BodyInput::new(body.into(), cx.input.limits);
            let mut form = crate::multipart::Multipart::new(
                input,
                &media_type,
                cx.routing.app.limits().multipart_parts,
            )?;
            let mut parts = Vec::new();
            while let Some(part) = form.next_part().await? {
                parts.push(part.into_file().await?);
            }
            cx.form = Some(Box::new(Self::Parts(parts)));
            return Ok(());
        }
        let (bytes, charset) = checked_form(body, &media_type, cx.routing.app.limits())?;
        cx.form = Some(Box::new(Self::UrlEncoded { bytes, charset }));
        Ok(())
    }
}
