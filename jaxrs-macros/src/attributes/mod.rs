//! Finds and parses markers.
//!
//! A marker is a jaxrs attribute, such as `#[get]` or `#[query_param]`, that the enclosing macro
//! reads and removes from the user's item.

mod binding;
mod common;
mod default;
mod media_types;
mod options;
mod route;
mod rules;
pub(crate) mod status;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::Parse;
use syn::punctuated::Punctuated;
use syn::{Attribute, Ident, Meta, Path, Token};

pub(crate) use self::binding::{Binding, Param, ParamSource, Source};
pub(crate) use self::common::Common;
pub(crate) use self::default::DefaultValue;
pub(crate) use self::media_types::MediaTypes;
pub(crate) use self::options::{crate_of_derive, parse_options};
pub(crate) use self::route::{Route, Template};
use crate::errors::{Errors, closest_name, refuse};
use crate::output::CratePath;

pub(crate) const VERBS: &[&str] = &["get", "post", "put", "patch", "delete", "head", "options"];

pub(crate) const ON_METHODS: &[&str] = &[
    "get",
    "post",
    "put",
    "patch",
    "delete",
    "head",
    "options",
    "method",
    "path",
    "produces",
    "consumes",
    "name_binding",
    "annotate",
    "body_limit",
    "blocking",
    "status",
    "timeout",
    "run_to_completion",
    "roles_allowed",
    "permit_all",
    "deny_all",
];

pub(crate) const ON_ARGUMENTS: &[&str] = &[
    "path_param",
    "query_param",
    "matrix_param",
    "header_param",
    "cookie_param",
    "form_param",
    "bean_param",
    "context",
    "principal",
    "inject",
    "valid",
];

/// Markers whose names other crates use for attributes too. They are left alone on an ordinary
/// method.
pub(crate) const SHARED_NAMES: &[&str] = &["status", "timeout"];

/// One jaxrs attribute. Pass it to [`Errors::add`] to make an error point at the whole attribute.
pub(crate) struct Marker {
    pub(crate) name: &'static str,
    attribute: Attribute,
}

impl Marker {
    /// The tokens between the attribute's parentheses. Empty if it has no parentheses.
    pub(crate) fn arguments(&self) -> syn::Result<TokenStream> {
        match &self.attribute.meta {
            Meta::Path(_) => Ok(TokenStream::new()),
            Meta::List(list) => Ok(list.tokens.clone()),
            Meta::NameValue(pair) => refuse(
                pair,
                format!(
                    "`#[{0}]` takes its argument in parentheses\nhelp: write `#[{0}({1})]`",
                    self.name,
                    pair.value.to_token_stream()
                ),
            ),
        }
    }

    pub(crate) fn into_attribute(self) -> Attribute {
        self.attribute
    }

    pub(crate) fn expect_no_arguments(&self) -> syn::Result<()> {
        match self.arguments()? {
            arguments if arguments.is_empty() => Ok(()),
            arguments => refuse(arguments, format!("`#[{}]` takes no arguments", self.name)),
        }
    }

    /// Parses the arguments as one or more `T`s. `example` is a valid list to show in the error.
    pub(crate) fn list<T: Parse>(&self, example: &str) -> syn::Result<Vec<T>> {
        let expected = || format!("expected a form like `#[{}({example})]`", self.name);
        let arguments = self.arguments()?;
        if arguments.is_empty() {
            return refuse(self, expected());
        }
        let items =
            syn::parse::Parser::parse2(Punctuated::<T, Token![,]>::parse_terminated, arguments);
        Ok(items
            .map_err(|error| syn::Error::new(error.span(), expected()))?
            .into_iter()
            .collect())
    }

    /// Rejects a named constant as an argument. Use it where the macro must read the text itself.
    pub(crate) fn expect_literals(&self, example: &str) -> syn::Result<()> {
        let arguments = self.list::<syn::Expr>(example).unwrap_or_default();
        match arguments
            .iter()
            .find(|one| matches!(one, syn::Expr::Path(_)))
        {
            Some(constant) => refuse(
                constant,
                format!(
                    "`#[{0}]` needs a string literal, because the macro cannot read a constant\n\
                     help: write the text itself, as in `#[{0}({example})]`",
                    self.name
                ),
            ),
            None => Ok(()),
        }
    }

    /// Parses the arguments as exactly one `T`.
    pub(crate) fn single<T: Parse + ToTokens>(&self, example: &str) -> syn::Result<T> {
        let mut items = self.list::<T>(example)?;
        match items.get(1) {
            Some(second) => refuse(
                second,
                format!(
                    "`#[{0}]` takes one argument, as in `#[{0}({example})]`",
                    self.name
                ),
            ),
            None => Ok(items.remove(0)),
        }
    }
}

impl ToTokens for Marker {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.attribute.to_tokens(tokens);
    }
}

/// The markers of one item, argument or field that have not been read yet.
pub(crate) struct Markers(Vec<Marker>);

impl Markers {
    /// Moves the markers out of `attributes`. A misspelt marker is reported, and then treated as
    /// the marker that was meant.
    pub(crate) fn extract(
        attributes: &mut Vec<Attribute>,
        krate: &CratePath,
        errors: &mut Errors,
    ) -> Self {
        let mut markers = Vec::new();
        attributes.retain(|attribute| {
            if let Some(inner) = conditional_marker(attribute) {
                let message = format!(
                    "`#[{inner}]` cannot be used inside `cfg_attr`\n\
                     help: write the item twice, each time under its own `#[cfg]`"
                );
                errors.add(inner, message);
                return false;
            }
            let Some((written, name)) = marker_name(attribute.path(), krate) else {
                return true;
            };
            if written != name {
                errors.add(attribute.path(), misspelt(written, name));
            }
            markers.push(Marker {
                name,
                attribute: attribute.clone(),
            });
            false
        });
        Self(markers)
    }

    /// Removes and returns all the markers that have one of these names.
    pub(crate) fn take(&mut self, names: &[&str]) -> Vec<Marker> {
        self.0
            .extract_if(.., |marker| names.contains(&marker.name))
            .collect()
    }

    /// Takes a marker from a group of alternatives, such as the verbs. Returns the first and
    /// reports any others. `clash` words the error, given the names of the two markers.
    pub(crate) fn take_one(
        &mut self,
        names: &[&str],
        errors: &mut Errors,
        clash: impl Fn(&str, &str) -> String,
    ) -> Option<Marker> {
        let mut markers = self.take(names).into_iter();
        let first = markers.next()?;
        for extra in markers {
            match extra.name == first.name && first.name != "method" {
                true => errors.add(
                    &extra,
                    format!("`#[{}]` is written twice\nhelp: keep one", first.name),
                ),
                false => errors.add(&extra, clash(first.name, extra.name)),
            }
        }
        Some(first)
    }

    pub(crate) fn take_single(&mut self, name: &str, errors: &mut Errors) -> Option<Marker> {
        self.take_one(&[name], errors, |_, _| String::new())
    }

    /// Takes the marker `name`, and reports an error if it has arguments.
    pub(crate) fn take_flag(&mut self, name: &str, errors: &mut Errors) -> Option<Marker> {
        let marker = self.take_single(name, errors)?;
        errors.ok(marker.expect_no_arguments());
        Some(marker)
    }

    pub(crate) fn first(&self) -> Option<&Marker> {
        self.0.first()
    }

    pub(crate) fn has_only(&self, names: &[&str]) -> bool {
        self.0.iter().all(|marker| names.contains(&marker.name))
    }

    /// Puts the markers that have one of these names back on the item, for another macro to read.
    pub(crate) fn restore(&mut self, names: &[&str], attributes: &mut Vec<Attribute>) {
        attributes.extend(self.take(names).into_iter().map(Marker::into_attribute));
    }

    /// Reports each marker that was not taken, and says where it belongs.
    pub(crate) fn finish(self, errors: &mut Errors) {
        for marker in self.0 {
            let place = match marker.name {
                "valid" => {
                    "on the argument for the request's body, on a parameter or on a \
                            `#[bean_param]`"
                }
                name if ON_ARGUMENTS.contains(&name) => "in front of an argument or a field",
                "path" => {
                    "on a method\nhelp: for a root resource, put `#[jaxrs::path(\"/..\")]` on its struct"
                }
                "annotate" => {
                    "on a `#[resource] impl`, one of its methods, the argument for the request's \
                     body, or a `#[provider]` struct"
                }
                name if is_for_methods_only(name) => "on a method of a `#[resource] impl`",
                _ => "on a `#[resource] impl` or one of its methods",
            };
            errors.add(&marker, format!("`#[{}]` goes {place}", marker.name));
        }
    }
}

/// If `path` names a marker, or is a typo of one, returns the name as written and the marker's
/// correct name.
fn marker_name<'a>(path: &'a Path, krate: &CratePath) -> Option<(&'a Ident, &'static str)> {
    let written = match path.segments.iter().collect::<Vec<_>>()[..] {
        [only] => &only.ident,
        [.., owner, last] if owner.ident == "jaxrs" || krate.ends_in(&owner.ident) => &last.ident,
        _ => return None,
    };
    let (text, names) = (written.to_string(), [ON_METHODS, ON_ARGUMENTS].concat());
    // Allow a typo only in a long name. A short name may well be another crate's attribute.
    Some((
        written,
        closest_name(&text, &names, usize::from(text.len() > 6))?,
    ))
}

pub(crate) fn misspelt(written: &Ident, meant: &str) -> String {
    format!("unknown attribute `{written}`\nhelp: write `{meant}`")
}

/// Corrects a misspelt marker without reporting it. A derive macro cannot change its item, so rustc
/// sees the typo and reports it already.
pub(crate) fn correct_spelling(attribute: &mut Attribute, krate: &CratePath) {
    if let Some((written, name)) = marker_name(attribute.path(), krate) {
        let corrected = Ident::new(name, written.span()).into();
        match &mut attribute.meta {
            Meta::Path(path) => *path = corrected,
            Meta::List(list) => list.path = corrected,
            Meta::NameValue(pair) => pair.path = corrected,
        }
    }
}

/// Finds a marker inside `#[cfg_attr(..)]`.
fn conditional_marker(attribute: &Attribute) -> Option<Ident> {
    let parser = Punctuated::<Meta, Token![,]>::parse_terminated;
    let parts = attribute
        .path()
        .is_ident("cfg_attr")
        .then(|| attribute.parse_args_with(parser))?
        .ok()?;
    let mut names = parts
        .iter()
        .skip(1)
        .filter_map(|part| part.path().get_ident());
    names.find(|name| is_marker(name)).cloned()
}

pub(crate) fn is_for_methods_only(name: &str) -> bool {
    matches!(name, "method" | "blocking" | "status") || VERBS.contains(&name)
}

pub(crate) fn is_marker(name: &Ident) -> bool {
    ON_METHODS
        .iter()
        .chain(ON_ARGUMENTS)
        .any(|marker| name == marker)
}

/// Joins the doc comments into one string expression. It uses `concat!`, because any of them may be
/// an `include_str!`.
pub(crate) fn docs(attributes: &[Attribute]) -> TokenStream {
    let docs = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("doc"));
    let lines: Vec<_> = docs
        .filter_map(|doc| Some(&doc.meta.require_name_value().ok()?.value))
        .collect();
    if lines.is_empty() {
        quote!("")
    } else {
        quote!(::core::concat!(#(#lines, "\n"),*))
    }
}

pub(crate) fn is_deprecated(attributes: &[Attribute]) -> bool {
    let mut paths = attributes.iter().map(Attribute::path);
    paths.any(|path| path.is_ident("deprecated"))
}

/// The item's `#[cfg]` attributes. All code generated for the item must repeat them.
pub(crate) fn conditions(attributes: &[Attribute]) -> TokenStream {
    let conditions = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("cfg"));
    quote!(#(#conditions)*)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{assert_code, attributes, headlines, markers, messages, tokens};

    fn names(markers: &Markers) -> Vec<&str> {
        markers.0.iter().map(|marker| marker.name).collect()
    }

    #[test]
    fn markers_are_extracted_and_other_attributes_stay() {
        let mut written =
            attributes("#[get] #[inline] #[jaxrs::blocking] #[rocket::post] #[rest::timeout(T)]");
        let krate = syn::parse2(tokens("my_framework::rest")).unwrap();
        let mut errors = Errors::default();
        let markers = Markers::extract(&mut written, &krate, &mut errors);
        assert_eq!(names(&markers), ["get", "blocking", "timeout"]);
        assert_code(quote!(#(#written)*), "#[inline] #[rocket::post]");
        assert_eq!(errors.count(), 0);
    }

    #[test]
    fn a_typo_is_reported_and_read_as_the_marker_unless_the_name_is_short() {
        let mut errors = Errors::default();
        let markers = markers("#[prodcues] #[GET] #[set] #[test]", &mut errors);
        assert_eq!(names(&markers), ["produces", "get"]);
        assert_eq!(
            messages(errors),
            [
                "unknown attribute `prodcues`\nhelp: write `produces`",
                "unknown attribute `GET`\nhelp: write `get`"
            ]
        );
    }

    #[test]
    fn the_first_of_several_alternatives_wins_and_each_other_is_reported() {
        let mut errors = Errors::default();
        let mut markers = markers("#[put] #[blocking] #[get] #[put]", &mut errors);
        let first = markers.take_one(VERBS, &mut errors, |a, b| format!("{a} and {b}"));
        assert_eq!(first.unwrap().name, "put");
        assert_eq!(names(&markers), ["blocking"]);
        assert_eq!(
            headlines(errors),
            ["put and get", "`#[put]` is written twice"]
        );
    }

    #[test]
    fn docs_may_be_macro_calls() {
        let written = attributes(r#"#[doc = "a"] #[doc(hidden)] #[doc = include_str!("b")]"#);
        assert_code(
            docs(&written),
            r#"::core::concat!("a", "\n", include_str!("b"), "\n")"#,
        );
    }
}
