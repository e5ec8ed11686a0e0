//! `#[valid]`.

use super::Binder;
use crate::Error;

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
    /// `name` is that of a single parameter, which the failing fields lie below.
    fn check(&self, name: &str) -> Result<(), Error>;
}

#[cfg(feature = "validation")]
#[diagnostic::do_not_recommend]
impl<T: garde::Validate<Context: Default>> Validated for T {
    fn check(&self, name: &str) -> Result<(), Error> {
        self.validate().map_err(|report| violations(&report, name))
    }
}

/// A small body can break a million rules, and each costs far more to report than to break.
#[cfg(feature = "validation")]
const MOST_REPORTED: usize = 1000;

/// A 400, as JAX-RS §7.6 has it.
#[cfg(feature = "validation")]
fn violations(report: &garde::Report, name: &str) -> Error {
    let failures: Vec<(String, &str)> = report
        .iter()
        .take(MOST_REPORTED)
        .map(|(path, error)| {
            let path = path.to_string();
            let separator = if name.is_empty() || path.is_empty() || path.starts_with('[') {
                ""
            } else {
                "."
            };
            (format!("{name}{separator}{path}"), error.message())
        })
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

pub struct Validator<T> {
    check: fn(&T, &str) -> Result<(), Error>,
    name: &'static str,
}

impl<T> Validator<T> {
    pub fn pass(&self, value: T) -> Result<T, Error> {
        (self.check)(&value, self.name).map(|()| value)
    }
}

impl Binder<'_> {
    pub fn validator<T: Validated>(&mut self, name: &'static str) -> Validator<T> {
        self.found.is_validated = true;
        Validator {
            check: T::check,
            name,
        }
    }
}
