//! Works out the media types of each error format, and checks that a writer exists for them.

use jaxrs_syntax::{FULL_QUALITY, MediaType};

use super::media_types;
use crate::application::Mistakes;
use crate::model::Annotations;
use crate::provider::Format;
use crate::workers::Workers;

/// Fills in each format's `offers`, and reports formats that apply to the same methods. `formats`
/// must be in the order in which they are tried.
pub(super) fn settle(formats: &mut [Format], workers: &Workers, mistakes: &mut Mistakes) {
    for at in 0..formats.len() {
        let (model, found) = (&formats[at].model, offers(&formats[at], workers));
        let rival = formats[..at]
            .iter()
            .map(|earlier| &earlier.model)
            .find(|earlier| {
                earlier.priority == model.priority
                    && earlier
                        .bindings
                        .iter()
                        .all(|one| model.bindings.contains(one))
            });
        if let Some(rival) = rival {
            let what = format!(
                "it and `{}` ({}) are error formats for the same methods\n\
                 help: keep one, or give them different name bindings or priorities",
                rival.name(),
                rival.location
            );
            mistakes.add(model.name(), model.location, what);
        }
        match found {
            Ok(offers) => formats[at].offers = offers,
            Err(what) => mistakes.add(model.name(), model.location, what),
        }
    }
}

fn offers(format: &Format, workers: &Workers) -> Result<Vec<(MediaType, u16)>, String> {
    let (entity, annotations) = (format.provider.entity_type(), Annotations::new());
    let mut offers = format.model.produces.clone();
    // If the provider is also a writer, wildcards in its `#[produces]` are meant for the writer.
    if format.model.contracts.contains(&"MessageBodyWriter") {
        offers.retain(|(offer, _)| offer.is_concrete());
    }
    if offers.is_empty() {
        let usual = workers.default_media_type(entity, &annotations);
        return Ok(vec![(usual, FULL_QUALITY)]);
    }
    for (offer, _) in &offers {
        if !offer.is_concrete() {
            return Err(format!(
                "an error format cannot produce the range {offer}\n\
                 help: name each type, as in `#[produces(\"application/json\")]`"
            ));
        }
        if workers.find_writer(entity, &annotations, offer).is_none() {
            return Err(media_types::unwritten(entity, offer.essence()));
        }
    }
    Ok(offers)
}
