//! Parses a method's HTTP verb and path template.

use jaxrs_syntax::{PathPattern, is_token};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, LitStr};

use super::{Marker, Markers, VERBS};
use crate::errors::{Errors, refuse};

pub(crate) struct Route {
    /// `None` for a locator.
    pub(crate) verb: Option<Verb>,
    pub(crate) template: Template,
}

pub(crate) struct Verb {
    pub(crate) name: String,
    pub(crate) marker: Marker,
}

pub(crate) struct Template {
    pub(crate) text: String,
    /// `None` if the template is malformed. The error has already been reported.
    pub(crate) pattern: Option<PathPattern>,
    /// The names of the variables, from left to right and without duplicates.
    pub(crate) variables: Vec<String>,
}

impl Route {
    /// Takes the verb and `#[path]` out of `markers`. Returns `None` for an ordinary method, which
    /// has neither.
    pub(crate) fn take(markers: &mut Markers, errors: &mut Errors) -> Option<Self> {
        let verb = markers.take_one(&[VERBS, &["method"]].concat(), errors, |first, second| {
            format!(
                "a method can have only one verb, but this one has both `#[{first}]` and \
                 `#[{second}]`\n\
                 help: write a second method that calls the first"
            )
        });
        let path = markers.take_single("path", errors);
        let verb_with_path = verb.as_ref().filter(|verb| {
            verb.name != "method" && !verb.arguments().is_ok_and(|arguments| arguments.is_empty())
        });
        if let (Some(verb), Some(path)) = (verb_with_path, &path) {
            errors.add(
                path,
                format!(
                    "the path is given twice, in `#[{}(..)]` and in `#[path]`\n\
                     help: keep one of the two",
                    verb.name
                ),
            );
        }
        let template = match verb_with_path.or(path.as_ref()) {
            Some(marker) => Template::new(errors.ok(path_text(marker)), errors),
            None if verb.is_some() => Template::of(String::new()),
            None => return None,
        };
        let verb = verb.map(|marker| Verb {
            name: errors.ok(verb_name(&marker)).unwrap_or_default(),
            marker,
        });
        Some(Self { verb, template })
    }
}

fn path_text(marker: &Marker) -> syn::Result<LitStr> {
    let example = "\"{id}\"";
    let arguments = marker.list::<Expr>(example).unwrap_or_default();
    if let Some(option) = arguments.iter().find(|one| matches!(one, Expr::Assign(_))) {
        let message = format!(
            "`#[{0}]` takes a path and no options, as in `#[{0}({example})]`\n\
             help: for media types, add `#[produces(..)]` or `#[consumes(..)]`",
            marker.name
        );
        return refuse(option, message);
    }
    marker.expect_literals(example)?;
    marker.single(example)
}

fn verb_name(marker: &Marker) -> syn::Result<String> {
    if marker.name != "method" {
        return Ok(marker.name.to_uppercase());
    }
    let literal: LitStr = marker.single("\"REPORT\"")?;
    match literal.value() {
        name if !is_token(&name) => refuse(
            literal,
            format!(
                "`{name}` is not an HTTP method\nhelp: write one word, as in `#[method(\"REPORT\")]`; a path goes in `#[path]`"
            ),
        ),
        name if name != name.to_uppercase() => refuse(
            literal,
            format!(
                "HTTP methods are case-sensitive\nhelp: write `\"{}\"`",
                name.to_uppercase()
            ),
        ),
        name => Ok(name),
    }
}

impl Template {
    /// Parses the template and reports it if malformed. Pass `None` if the attribute itself had an
    /// error, which the caller has reported.
    pub(crate) fn new(literal: Option<LitStr>, errors: &mut Errors) -> Self {
        let Some(literal) = literal else {
            return Self {
                text: String::new(),
                pattern: None,
                variables: Vec::new(),
            };
        };
        if let Err(error) = PathPattern::parse(&literal.value()) {
            errors.add(&literal, error);
        }
        Self::of(literal.value())
    }

    fn of(text: String) -> Self {
        let pattern = PathPattern::parse(&text).ok();
        let names: Vec<&str> = match &pattern {
            Some(pattern) => pattern
                .variables()
                .iter()
                .map(|variable| variable.name())
                .collect(),
            // Guess the variables of a malformed template, so that its link functions still take
            // the right number of arguments.
            None => text
                .split('/')
                .filter(|segment| segment.contains(['{', '}', ':', '<']))
                .collect(),
        };
        let mut variables: Vec<String> = Vec::new();
        for name in names {
            if !variables.iter().any(|known| known == name) {
                variables.push(name.to_owned());
            }
        }
        Self {
            text,
            pattern,
            variables,
        }
    }

    /// Declares a constant that lists a root's variables. `#[resource]` checks the path parameters
    /// of the root's methods against it.
    pub(crate) fn variables_constant(&self) -> Option<TokenStream> {
        let names = &self.variables;
        self.pattern.is_some().then(|| quote! {
            #[doc(hidden)]
            pub const __JAXRS_VARIABLES: ::core::option::Option<&'static [&'static str]> = ::core::option::Option::Some(&[#(#names),*]);
        })
    }

    pub(crate) fn declares(&self, name: &str) -> bool {
        self.variables.iter().any(|variable| variable == name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::markers;

    fn route(attributes: &str) -> (Option<Route>, usize) {
        let mut errors = Errors::default();
        let mut markers = markers(attributes, &mut errors);
        (Route::take(&mut markers, &mut errors), errors.count())
    }

    #[test]
    fn the_path_is_in_the_verb_or_in_an_attribute_of_its_own() {
        for (attributes, verb, path) in [
            ("#[get]", Some("GET"), ""),
            (r#"#[delete("{id}")]"#, Some("DELETE"), "{id}"),
            (r#"#[path("a")] #[put()]"#, Some("PUT"), "a"),
            (r#"#[method("REPORT")] #[path("a")]"#, Some("REPORT"), "a"),
            (r#"#[path("a")]"#, None, "a"),
        ] {
            let (Some(route), 0) = route(attributes) else {
                panic!("{attributes} is not a valid route");
            };
            assert_eq!(route.verb.map(|verb| verb.name).as_deref(), verb);
            assert_eq!(route.template.text, path);
        }
        assert!(matches!(route("#[blocking]"), (None, 0)));
    }

    #[test]
    fn variables_are_listed_once_in_order() {
        let (route, errors) = route(r#"#[get("{b}/{a: [0-9]{2}}/{b}")]"#);
        assert_eq!(errors, 0);
        assert_eq!(route.unwrap().template.variables, ["b", "a"]);
    }

    #[test]
    fn a_malformed_template_keeps_its_number_of_variables() {
        let (route, errors) = route(r#"#[get("{a}/posts/{b")]"#);
        let template = route.unwrap().template;
        assert_eq!((errors, template.variables.len()), (1, 2));
        assert!(template.pattern.is_none());
    }
}
