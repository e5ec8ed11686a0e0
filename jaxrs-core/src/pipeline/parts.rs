//! Loads the parts of a multipart form for `#[form_param]` arguments.

use std::sync::Arc;

use http::StatusCode;

use super::read::{load_form, read_entity, reader_interceptors};
use crate::body::BodyInput;
use crate::context::{Form, LoadedForm};
use crate::formats::read_part;
use crate::model::ParamModel;
use crate::multipart::{LoadedParts, Multipart, Part, TempFile};
use crate::util::BoxFuture;
use crate::workers::Purpose;
use crate::{Entity, EntityType, Error, HttpError, MediaType, RequestContext};

/// Loads the form and prepares the `wanted` parameters: writes parts to temporary files, and runs
/// the readers for parameters that take an entity.
pub(super) fn load<'a>(
    cx: &'a mut RequestContext,
    wanted: &'a [ParamModel],
) -> BoxFuture<'a, Result<(), Error>> {
    Box::pin(async move {
        let spooled = wanted.iter().filter(|one| one.is_spooled);
        let spooled: Vec<&str> = spooled.map(ParamModel::name).collect();
        let multipart = cx
            .media_type()?
            .filter(|sent| sent.essence() == MediaType::MULTIPART_FORM_DATA.essence());
        match multipart {
            Some(media_type) if cx.body.loaded.is_none() && !spooled.is_empty() => {
                stream_form(cx, &media_type, &spooled).await?;
            }
            _ => load_form(cx).await?,
        }
        for name in spooled {
            spool_from_memory(cx, name).await?;
        }
        let Some(parts) = cx.body.parts() else {
            return Ok(());
        };
        for parameter in wanted {
            if let Some(entity_type) = parameter.entity_type {
                let entities = read_all(cx, parts, parameter, entity_type).await;
                parts.keep_entities(parameter.name, entity_type, entities);
            }
        }
        Ok(())
    })
}

async fn stream_form(
    cx: &mut RequestContext,
    media_type: &MediaType,
    spooled: &[&str],
) -> Result<(), Error> {
    let intercepted_by = reader_interceptors(cx);
    let input = read_entity(cx, EntityType::custom::<BodyInput>(), Purpose::Parse).await?;
    let mut input: BodyInput = input.expect()?;
    // A `#[body_limit]` that lets in a large file must not let in a text field of that size.
    input.limits.in_memory = input.limits.in_memory.min(cx.limits().entity_size);
    let form = parse(cx, input, media_type, spooled).await?;
    cx.body.loaded = Some(Box::new(LoadedForm {
        form,
        intercepted_by,
    }));
    Ok(())
}

/// Parses a multipart body. Parts named in `spooled` go to temporary files, and the rest stay in
/// memory.
pub(super) async fn parse(
    cx: &RequestContext,
    input: BodyInput,
    media_type: &MediaType,
    spooled: &[&str],
) -> Result<Form, Error> {
    let (limit, mut held) = (input.limits.in_memory, 0);
    let mut form = Multipart::new(input, media_type, Arc::new(cx.application().clone()))?;
    let mut parts = LoadedParts::default();
    while let Some(part) = form.next_part().await? {
        held += head_size(&part);
        if spooled.contains(&part.name()) {
            parts.spooled.push(part.into_temp_file().await?);
        } else {
            let part = part.into_file().await?;
            held += part.bytes().len();
            parts.in_memory.push(part);
        }
        if held as u64 > limit {
            let detail = format!("the form's fields are larger than the limit of {limit} bytes");
            return Err(HttpError::past_limit(
                StatusCode::PAYLOAD_TOO_LARGE,
                "entity_size",
                detail,
            )
            .into());
        }
    }
    Ok(Form::Parts(parts))
}

fn head_size(part: &Part) -> usize {
    let sizes = part
        .headers()
        .iter()
        .map(|(name, value)| name.as_str().len() + value.len());
    sizes.sum()
}

/// Writes the parts called `name` to temporary files, if the form was already read into memory for
/// a locator or a resource's field.
async fn spool_from_memory(cx: &mut RequestContext, name: &str) -> Result<(), Error> {
    let app = cx.application().clone();
    let Some(Form::Parts(parts)) = cx.body.loaded.as_mut().map(|loaded| &mut loaded.form) else {
        return Ok(());
    };
    if parts.temp_files(name).next().is_some() {
        return Ok(());
    }
    for part in parts.filled(name).cloned().collect::<Vec<_>>() {
        let (mut input, names) = (part.bytes().clone().into(), (Some(name), part.file_name()));
        let file = TempFile::spool(&mut input, names, part.media_type().clone(), app.limits());
        parts.spooled.push(file.await?);
    }
    Ok(())
}

async fn read_all(
    cx: &RequestContext,
    parts: &LoadedParts,
    parameter: &ParamModel,
    entity_type: EntityType,
) -> Result<Vec<Entity>, Error> {
    let mut entities = Vec::new();
    for part in parts.filled(parameter.name) {
        entities.push(read_part(cx.registry(), Some(cx), part, entity_type).await?);
        if !parameter.is_repeated {
            break;
        }
    }
    Ok(entities)
}
