//! Works out what a method consumes and produces, given the registered readers and writers.

use jaxrs_syntax::{FULL_QUALITY, MediaType, parse_produces};

use crate::EntityType;
use crate::application::{Attributes, MediaTypeList};
use crate::entity::Kind;
use crate::model::{Annotations, ParamModel, ParamSource, ReturnKind, ReturnModel};
use crate::util::listed;
use crate::workers::{MessageBodyWorkers, Workers};

/// A `#[consumes]` or `#[produces]` list.
pub(super) struct Declared {
    pub(super) types: Vec<(MediaType, u16)>,
    /// Whether the list comes from the `impl`. All its methods share such a list, so each method
    /// keeps only the types that suit its entity.
    is_inherited: bool,
}

impl Declared {
    /// Takes the method's own list, or else the `impl`'s. Skips the entries that [`malformed`]
    /// reports.
    pub(super) fn new(own: MediaTypeList, of_impl: MediaTypeList) -> Self {
        let texts = if own.is_empty() { of_impl } else { own };
        Self {
            types: texts
                .iter()
                .filter_map(|text| parse_produces(text.text()).ok())
                .collect(),
            is_inherited: own.is_empty(),
        }
    }

    pub(super) fn names(&self, media_type: &MediaType) -> bool {
        self.types
            .iter()
            .any(|(declared, _)| declared.essence() == media_type.essence())
    }

    /// Returns the types for which `is_served` holds. If any type is not served, the error lists
    /// those. An inherited list fails only if none of its types is served.
    fn served(
        &self,
        is_served: impl Fn(&MediaType) -> bool,
    ) -> Result<Vec<(MediaType, u16)>, String> {
        let (served, unserved): (Vec<_>, Vec<_>) = self
            .types
            .iter()
            .cloned()
            .partition(|(one, _)| is_served(one));
        if unserved.is_empty() || (self.is_inherited && !served.is_empty()) {
            return Ok(served);
        }
        Err(listed(unserved.iter().map(|(one, _)| one.essence())))
    }
}

/// Reports malformed media types. The macros check literals, but cannot see the value of a
/// constant.
pub(super) fn malformed(attributes: &Attributes) -> Vec<String> {
    let mut mistakes = Vec::new();
    for (name, list) in [
        ("consumes", attributes.consumes),
        ("produces", attributes.produces),
    ] {
        for text in list.iter().map(|one| one.text()) {
            let cause = match parse_produces(text) {
                Ok((_, qs)) if name == "consumes" && qs != FULL_QUALITY => {
                    "`qs` ranks only what a method produces".to_owned()
                }
                Ok(_) => continue,
                Err(error) => error.to_string(),
            };
            mistakes.push(format!(
                "its `#[{name}]` has the malformed media type `{text}`: {cause}"
            ));
        }
    }
    mistakes
}

/// What a method consumes. Routing uses `matched`; the model shows `described`, the types that the
/// method can really read.
#[derive(Default)]
pub(super) struct Consumes {
    pub(super) matched: Vec<MediaType>,
    pub(super) described: Vec<MediaType>,
}

fn without_qs(types: Vec<(MediaType, u16)>) -> Vec<MediaType> {
    types
        .into_iter()
        .map(|(media_type, _)| media_type)
        .collect()
}

pub(super) fn consumes(
    workers: &Workers,
    declared: &Declared,
    entity: Option<EntityType>,
    parameters: &[ParamModel],
    annotations: &Annotations,
) -> Result<Consumes, String> {
    let form: Vec<&ParamModel> = parameters
        .iter()
        .filter(|one| one.source == ParamSource::Form)
        .collect();
    let matched = match (entity, form.first()) {
        (Some(_), Some(parameter)) => {
            return Err(format!(
                "it has an entity argument and the form parameter `{}`, but a body can be read only once\n\
                 help: take the whole form as the entity, or each of its fields as a `#[form_param]`",
                parameter.name
            ));
        }
        (None, Some(_)) => form_types(declared, &form)?,
        (None, None) => {
            return Ok(Consumes {
                matched: without_qs(declared.types.clone()),
                described: Vec::new(),
            });
        }
        (Some(entity), None) if declared.types.is_empty() => {
            let described = workers.reader_media_types(entity, annotations);
            return match described.is_empty() {
                true => Err(unserved(&READING, entity, "any media type")),
                false => Ok(Consumes {
                    matched: Vec::new(),
                    described,
                }),
            };
        }
        (Some(entity), None) => {
            let served =
                declared.served(|one| workers.find_reader(entity, annotations, one).is_some());
            without_qs(served.map_err(|types| unserved(&READING, entity, &types))?)
        }
    };
    Ok(Consumes {
        described: matched.clone(),
        matched,
    })
}

fn form_types(declared: &Declared, form: &[&ParamModel]) -> Result<Vec<MediaType>, String> {
    let is_held_too = |name| form.iter().any(|one| one.name == name && !one.is_spooled);
    if let Some(file) = form
        .iter()
        .find(|one| one.is_spooled && is_held_too(one.name))
    {
        return Err(format!(
            "it takes the form parameter `{}` both as a `TempFile` and in memory\nhelp: keep one of them",
            file.name
        ));
    }
    let needs_parts = form
        .iter()
        .any(|one| one.is_file || one.entity_type.is_some());
    let possible = [
        (!needs_parts).then_some(MediaType::APPLICATION_FORM_URLENCODED),
        cfg!(feature = "multipart").then_some(MediaType::MULTIPART_FORM_DATA),
    ];
    let possible: Vec<MediaType> = possible.into_iter().flatten().collect();
    if declared.types.is_empty() {
        // Multipart must be declared, or enabling the cargo feature would change how a method
        // responds.
        return Ok(possible.into_iter().take(1).collect());
    }
    declared
        .served(|one| possible.iter().any(|form| form.is_compatible(one)))
        .map(without_qs)
        .map_err(|types| {
            format!(
                "its form parameters cannot be read from {types}\n\
             help: write `#[consumes(\"{}\")]`; multipart forms need jaxrs's `multipart` feature",
                listed(possible.first())
            )
        })
}

/// The words that differ between the messages for a missing reader and a missing writer.
struct Direction {
    role: &'static str,
    derive: &'static str,
    /// Help for the case that the type was not meant to be an entity at all.
    otherwise: &'static str,
}

const READING: Direction = Direction {
    role: "MessageBodyReader reads",
    derive: "Deserialize",
    otherwise: "if it is not the request's body, mark it `#[inject]`, `#[context]` or the like",
};

const WRITING: Direction = Direction {
    role: "MessageBodyWriter writes",
    derive: "Serialize",
    otherwise: "if it is a sub-resource, give the method a `#[path]` and no verb",
};

fn unserved(direction: &Direction, entity: EntityType, types: &str) -> String {
    let Direction {
        role,
        derive,
        otherwise,
    } = direction;
    let ready_made = [("xml", "Xml"), ("cbor", "Cbor")]
        .into_iter()
        .find(|(format, _)| types.contains(format));
    let help = match ready_made {
        _ if entity.kind() == Kind::Other && !entity.is_serde() => {
            format!(
                "derive `serde::{derive}` for it, or register a `#[provider]` that serves it\nhelp: {otherwise}"
            )
        }
        Some((feature, name)) if entity.is_serde() => {
            format!(
                "enable jaxrs's `{feature}` feature, and add `.provider::<jaxrs::provider::{name}>()`"
            )
        }
        _ => "register a `#[provider]` that does, or declare another media type".to_owned(),
    };
    format!("no {role} `{entity}` as {types}\nhelp: {help}")
}

/// The message for an entity that no writer can write as `types`.
pub(super) fn unwritten(entity: EntityType, types: &str) -> String {
    unserved(&WRITING, entity, types)
}

/// What a method produces. Negotiation uses `offered`; the model shows `described`, the types that
/// the method can really write.
#[derive(Default)]
pub(super) struct Produces {
    pub(super) offered: Vec<(MediaType, u16)>,
    pub(super) described: Vec<MediaType>,
    /// Set for bytes with no declared type. They may be just what the client asked for, so no
    /// client gets a 406.
    pub(super) suits_any_client: bool,
}

pub(super) fn produces(
    workers: &Workers,
    declared: &Declared,
    returns: &ReturnModel,
    annotations: &Annotations,
) -> Result<Produces, String> {
    let Some(entity) = returns.entity.map(|entity| entity.entity_type) else {
        let described = if returns.kind == ReturnKind::Response {
            without_qs(declared.types.clone())
        } else {
            Vec::new()
        };
        return Ok(Produces {
            offered: declared.types.clone(),
            described,
            suits_any_client: false,
        });
    };
    let refuse = |types: &str| unwritten(entity, types);
    let offered = match declared.types.is_empty() {
        true => Some(
            workers
                .offers(entity, annotations)
                .cloned()
                .collect::<Vec<_>>(),
        )
        .filter(|offers| !offers.is_empty())
        .ok_or_else(|| refuse("any media type"))?,
        false => declared
            .served(|one| workers.find_writer(entity, annotations, one).is_some())
            .map_err(|types| refuse(&types))?,
    };
    // A `Response` with text or bytes usually sets its own Content-Type, which the client may
    // accept. So leave the offers open.
    let is_raw = matches!(entity.kind(), Kind::Text | Kind::Bytes | Kind::Stream);
    let is_open = declared.types.is_empty() && returns.kind == ReturnKind::Response && is_raw;
    Ok(Produces {
        described: without_qs(offered.clone()),
        offered: if is_open { Vec::new() } else { offered },
        suits_any_client: declared.types.is_empty()
            && matches!(entity.kind(), Kind::Bytes | Kind::Stream),
    })
}
