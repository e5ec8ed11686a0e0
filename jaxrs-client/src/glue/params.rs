//! The parameters of one call, from its arguments and from the fields of its beans.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::fmt::Display;

use jaxrs_core::model::ParamSource;
use jaxrs_core::spi;
use jaxrs_syntax::PathSegment;
use serde::Serialize;

use super::arguments::Texts;
use crate::Target;

#[derive(Default)]
pub struct Params(pub(super) Vec<(ParamSource, &'static str, Texts)>);

impl Params {
    pub fn add(mut self, source: ParamSource, name: &'static str, texts: Texts) -> Self {
        self.0.push((source, name, texts));
        self
    }

    pub fn bean<B: Bean + ?Sized>(self, bean: &B) -> Self {
        bean.add_to(self)
    }

    /// The value of a path variable: from an argument, or else from `with_path_param` on `base`.
    pub(super) fn path_value(&self, name: &str, base: &Target) -> Result<String, String> {
        let mut own = (self.0.iter())
            .filter(|param| (param.0, param.1) == (ParamSource::Path, name))
            .map(|param| param.2.as_deref());
        let shared = (base.extensions.get()).and_then(|PathValues(values)| values.get(name));
        match (own.next(), shared) {
            (Some(Ok([value])), _) | (None | Some(Ok([])), Some(value)) => Ok(value.clone()),
            (Some(Ok([])), None) => Ok(String::new()),
            (Some(Ok(_)), _) => Err(unsendable(name, "a path variable has only one value")),
            (Some(Err(cause)), _) => Err(unsendable(name, cause)),
            (None, None) => Err(format!(
                "nothing gives `{{{name}}}` its value\n\
                 help: add a `#[path_param]`; the client of an API trait also has `with_path_param`"
            )),
        }
    }
}

pub(super) fn unsendable(name: &str, cause: &str) -> String {
    format!("the parameter `{name}` cannot be sent: {cause}")
}

/// An extension of a `Target` that holds values for the path variables that no argument fills.
#[derive(Clone, Default)]
struct PathValues(BTreeMap<String, String>);

pub fn with_path_param(mut base: Target, name: &str, value: impl Display) -> Target {
    let PathValues(values) = base.extensions.get_or_insert_default();
    values.insert(name.to_owned(), value.to_string());
    base
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a `#[bean_param]`",
    label = "needs `#[derive(BeanParam)]`",
    note = "derive `BeanParam` for it, and mark its fields `#[query_param]`, `#[header_param]` and so on"
)]
pub trait Bean {
    fn add_to(&self, params: Params) -> Params;
}

/// Writes a parameter in the form that a server reads: with `Display` if the server uses `FromStr`,
/// and otherwise with serde.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sent as a parameter",
    label = "this call would have to write it as text",
    note = "if the server parses it with `FromStr` or the option `convert`, implement `Display` \
            for it; otherwise derive `Serialize`"
)]
pub trait ParamText<const BY_SERDE: bool> {
    fn texts(&self) -> Texts;
}

#[diagnostic::do_not_recommend]
impl<T: Display + ?Sized> ParamText<false> for T {
    fn texts(&self) -> Texts {
        Ok(vec![self.to_string()])
    }
}

#[diagnostic::do_not_recommend]
impl<T: Serialize + ?Sized> ParamText<true> for T {
    fn texts(&self) -> Texts {
        spi::serde_texts(self)
    }
}

/// No type implements this trait. A method with a `#[form_param(entity)]` therefore compiles for
/// the server, and only a call to it from the client is a compile error.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sent as a `#[form_param(entity)]`",
    label = "this call would have to write it as a part of a multipart form",
    note = "post a `jaxrs::multipart::FormData` with a `Target`, or take a `Multipart` as the method's entity"
)]
pub trait PartText {
    fn texts<'a>(values: impl Iterator<Item = &'a Self>) -> Texts
    where
        Self: 'a;
}

pub fn texts<'a, T: ParamText<BY_SERDE> + ?Sized + 'a, const BY_SERDE: bool>(
    values: impl Iterator<Item = &'a T>,
) -> Texts {
    let texts: Result<Vec<_>, _> = values.map(T::texts).collect();
    Ok(texts?.concat())
}

/// Joins `PathSegment`s into the value of one path variable.
pub fn segments<'a, T: Borrow<PathSegment> + 'a>(values: impl Iterator<Item = &'a T>) -> Texts {
    let plain = |segment: &'a PathSegment| match segment.path() {
        path if segment.matrix_parameters().is_empty() && !path.contains('/') => Ok(path),
        _ => Err("a segment has matrix parameters or a `/`".to_owned()),
    };
    let paths = values
        .map(T::borrow)
        .map(plain)
        .collect::<Result<Vec<_>, _>>()?;
    Ok(vec![paths.join("/")])
}
