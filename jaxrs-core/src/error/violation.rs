use serde_json::Value;

use super::Problem;

/// One invalid field or parameter that a [`Problem`] reports. See [`Problem::violations`].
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

    /// What is wrong with the value.
    pub fn message(&self) -> &'a str {
        self.message
    }
}

impl Problem {
    /// The invalid fields and parameters that this problem reports, for example to list them in an
    /// [`ErrorFormat`](crate::provider::ErrorFormat).
    ///
    /// If a `#[valid]` argument failed validation, there is one violation for each broken rule, up
    /// to 1,000. If a parameter or a field of the body could not be used, there is a single
    /// violation. Other problems have none.
    ///
    /// ```
    /// use jaxrs::prelude::*;
    ///
    /// let problem = Problem::new(StatusCode::BAD_REQUEST)
    ///     .with_detail("must be at most 99")
    ///     .with_member("parameter", "count");
    /// let found: Vec<_> = problem.violations().map(|one| (one.field(), one.message())).collect();
    /// assert_eq!(found, [("count", "must be at most 99")]);
    /// ```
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
