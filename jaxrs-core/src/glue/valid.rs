//! `#[valid]`: validates an argument with garde, and reports the failures as a 400.

use super::{Binder, Probe};
use crate::{EntityType, Error};

#[cfg_attr(
    feature = "validation",
    diagnostic::on_unimplemented(
        message = "`{Self}` has no validation rules",
        label = "`#[valid]` needs `garde::Validate`",
        note = "derive `garde::Validate` for it; for a single value, wrap it in a struct that does"
    )
)]
#[cfg_attr(
    not(feature = "validation"),
    diagnostic::on_unimplemented(
        message = "`#[valid]` needs jaxrs's `validation` feature",
        note = "enable it in Cargo.toml, and derive `garde::Validate` for `{Self}`"
    )
)]
pub trait Validated {
    fn check(&self, names: &Names) -> Result<(), Error>;
}

#[cfg(feature = "validation")]
#[diagnostic::do_not_recommend]
impl<T: garde::Validate<Context: Default>> Validated for T {
    fn check(&self, names: &Names) -> Result<(), Error> {
        self.validate().map_err(|report| violations(&report, names))
    }
}

/// The most failures that a response lists. A small body can break a million rules, and reporting
/// each costs far more than sending it did.
#[cfg(feature = "validation")]
const MOST_REPORTED: usize = 1000;

/// The error for failed validation: a 400, as JAX-RS §7.6 specifies.
#[cfg(feature = "validation")]
fn violations(report: &garde::Report, names: &Names) -> Error {
    let failures: Vec<(String, &str)> = report
        .iter()
        .take(MOST_REPORTED)
        .map(|(path, error)| (names.as_sent(&bounded(path)), error.message()))
        .collect();
    let summary = crate::util::listed(
        failures
            .iter()
            .take(10)
            .map(|(field, message)| format!("`{field}`: {message}")),
    );
    let errors = failures
        .iter()
        .map(|(field, message)| serde_json::json!({ "field": field, "message": message }));
    let problem = crate::Problem::new(http::StatusCode::BAD_REQUEST)
        .with_detail(format!("the request is not valid: {summary}"))
        .with_member("error_count", report.iter().count())
        .with_member("errors", errors.collect::<Vec<_>>());
    crate::HttpError::from(problem).into()
}

/// The path as text, cut off after 2,000 bytes. A path can hold a map's key, which the client may
/// have made very long, and which every failure below it would repeat.
#[cfg(feature = "validation")]
fn bounded(path: &garde::Path) -> String {
    use std::io::Write;

    let mut buffer = [0; 2000];
    let mut cursor = std::io::Cursor::new(&mut buffer[..]);
    let ellipsis = write!(cursor, "{path}").map_or("…", |()| "");
    let written = &cursor.get_ref()[..cursor.position() as usize];
    // The cut may have split the last character.
    let text = written
        .utf8_chunks()
        .next()
        .map_or("", |chunk| chunk.valid());
    [text, ellipsis].concat()
}

/// Translates the Rust field paths in garde's report into the names that the client used.
#[cfg_attr(not(feature = "validation"), expect(dead_code))]
pub struct Names {
    /// If a single parameter is being validated, its name, which is put before each field's path.
    parameter: &'static str,
    /// A bean's fields, each with its parameter's name.
    fields: Vec<(&'static str, &'static str)>,
    /// The type of the entity or multipart part that is being validated.
    entity_type: Option<EntityType>,
}

#[cfg(feature = "validation")]
impl Names {
    fn as_sent(&self, path: &str) -> String {
        // A bean's field is reported by its parameter's name alone, however deeply the beans are
        // nested.
        let mut rest = Some(path);
        while let Some(tail) = rest {
            let (field, below) = tail.split_at(tail.find(['.', '[']).unwrap_or(tail.len()));
            let mut named = self.fields.iter().filter(|(known, _)| *known == field);
            if let (Some((_, name)), None) = (named.next(), named.next()) {
                return format!("{name}{below}");
            }
            rest = below.strip_prefix('.');
        }
        let path = match self.entity_type {
            Some(entity_type) => super::serde_names::translate(entity_type, path),
            None => path.to_owned(),
        };
        match self.parameter.is_empty() || path.is_empty() || path.starts_with('[') {
            true => format!("{}{path}", self.parameter),
            false => format!("{}.{path}", self.parameter),
        }
    }
}

pub struct Validator<T> {
    check: fn(&T, &Names) -> Result<(), Error>,
    names: Names,
}

impl<T> Validator<T> {
    pub fn pass(&self, value: T) -> Result<T, Error> {
        (self.check)(&value, &self.names).map(|()| value)
    }
}

impl<T: Validated> Probe<T> {
    pub fn has_rules(&self) -> bool {
        true
    }
}

impl<T: ?Sized> Probe<T, 1> {
    pub fn has_rules(&self) -> bool {
        false
    }
}

impl Binder<'_> {
    /// Notes an entity or a bean that has no `#[valid]`, so that `build()` can warn if it has rules.
    pub fn without_validator(&mut self, argument: &'static str, has_rules: bool) {
        self.found.unvalidated.extend(has_rules.then_some(argument));
    }

    pub fn validator<T: Validated + 'static>(&mut self, parameter: &'static str) -> Validator<T> {
        self.found.is_validated = true;
        let bean = self.found.bean.filter(|(bean, _)| bean.is::<T>());
        let parameters = bean.map_or(&[][..], |(_, start)| &self.found.parameters[start..]);
        let fields = parameters
            .iter()
            .filter_map(|one| Some((one.bean_field()?.1, one.name)))
            .collect();
        // The argument that is being validated is the last one that was bound.
        let entity_type = match (bean, parameter) {
            (Some(_), _) => None,
            (None, "") => self.found.entity.as_ref().map(|entity| entity.entity_type),
            (None, _) => self
                .found
                .parameters
                .last()
                .and_then(|part| part.entity_type),
        };
        Validator {
            check: T::check,
            names: Names {
                parameter,
                fields,
                entity_type,
            },
        }
    }
}
