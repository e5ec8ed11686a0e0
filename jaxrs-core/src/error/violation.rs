use serde_json::Value;

use super::Problem;

/// One field or parameter that a [`Problem`] finds fault with.
#[doc(alias = "ConstraintViolation")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Violation<'a> {
    field: &'a str,
    message: &'a str,
}

impl<'a> Violation<'a> {
    /// The parameter's name, or the path to a field of the body, such as `lines[0].count`.
    pub fn field(&self) -> &'a str {
        self.field
    }

    /// What is wrong with it.
    pub fn message(&self) -> &'a str {
        self.message
    }
}

impl Problem {
    /// Each rule that a `#[valid]` argument breaks, or else the one parameter or field that could
    /// not be used. Any other problem has none.
    pub fn violations(&self) -> impl Iterator<Item = Violation<'_>> {
        let listed = self.member("errors").and_then(Value::as_array);
        let single = self.single_violation().filter(|_| listed.is_none());
        let listed = listed.into_iter().flatten().filter_map(|error| {
            Some(Violation {
                field: error.get("field")?.as_str()?,
                message: error.get("message")?.as_str()?,
            })
        });
        listed.chain(single)
    }

    fn single_violation(&self) -> Option<Violation<'_>> {
        Some(Violation {
            field: self
                .member("parameter")
                .or(self.member("field"))?
                .as_str()?,
            message: self.detail()?,
        })
    }
}
