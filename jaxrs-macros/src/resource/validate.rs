//! Checks that the parts of a method agree with each other, and that no two methods conflict.

use quote::ToTokens;
use syn::{Pat, Type};

use super::Resource;
use super::argument::{Argument, CONTEXT_TRAITS, Passing, is_part_of_request};
use super::callee::Callee;
use super::method::Method;
use crate::attributes::{Common, Marker, MediaTypes, ParamSource};
use crate::errors::Errors;
use crate::types;

pub(super) fn method(method: &Method, errors: &mut Errors) {
    let mut entity: Option<&Argument> = None;
    for argument in method
        .arguments
        .iter()
        .filter(|argument| argument.is_entity())
    {
        match why_not_entity(method, argument, entity) {
            Some(message) => errors.add(&argument.pattern, message),
            None => entity = Some(argument),
        }
    }
    if method.is_locator() {
        for marker in [&method.common.consumes, &method.common.produces]
            .into_iter()
            .filter_map(|types| types.marker.as_ref())
            .take(1)
        {
            let message = format!(
                "`#[{}]` has no effect on `{}`, which is a locator (a method with a `#[path]` and \
                 no verb)\n\
                 help: add a verb such as `#[get]`, or move the attribute to the sub-resource's \
                 `impl`",
                marker.name, method.name
            );
            errors.add(marker, message);
        }
    }
    if let Some(marker) = method
        .common
        .run_to_completion
        .as_ref()
        .filter(|_| method.is_locator())
    {
        let message = "`#[run_to_completion]` has no effect on a locator (a method with a \
                       `#[path]` and no verb)\n\
                       help: move it to the sub-resource's `impl`, or to the sub-resource's \
                       methods";
        errors.add(marker, message);
    }
    callee(method, errors);
}

/// The checks that also apply to `create`: conflicting borrows, and the limits of `#[blocking]`.
pub(super) fn callee(callee: &Callee, errors: &mut Errors) {
    let borrows: Vec<&Argument> = callee
        .arguments
        .iter()
        .filter(|one| one.borrows_context())
        .collect();
    for (at, later) in borrows.iter().enumerate() {
        let clashes = |earlier: &&&Argument| {
            [earlier.passing, later.passing].contains(&Passing::BorrowedMutably)
                && earlier.ty.to_token_stream().to_string()
                    == later.ty.to_token_stream().to_string()
        };
        if let Some(earlier) = borrows[..at].iter().find(clashes) {
            let message = format!(
                "`{}` and `{}` both borrow the same `{}`, so neither can be `&mut`\n\
                 help: keep one of the two arguments",
                earlier.name(),
                later.name(),
                types::name(&later.ty)
            );
            errors.add(&later.pattern, message);
        }
    }
    if let Some(blocking) = &callee.blocking {
        check_blocking(blocking, callee.is_async, errors);
        for view in borrows.iter().filter(|one| is_part_of_request(&one.ty)) {
            let message = "a `#[blocking]` function runs on another thread, so it cannot borrow \
                           the request\n\
                           help: take an owned value, such as a `UriRoutingContext`, `HeaderMap` \
                           or `SecurityContext`";
            errors.add(&view.pattern, message);
        }
    }
}

pub(super) fn check_blocking(blocking: &Marker, is_async: bool, errors: &mut Errors) {
    if is_async {
        errors.add(
            blocking,
            "a `#[blocking]` function cannot be `async`, because it runs on the \
                              pool of blocking threads\n\
                              help: remove `#[blocking]` or `async`",
        );
    }
}

/// Returns the error message if this unmarked argument cannot be the entity. `earlier` is an
/// argument that has already been accepted as the entity.
fn why_not_entity(
    method: &Method,
    argument: &Argument,
    earlier: Option<&Argument>,
) -> Option<String> {
    let (name, type_name) = (argument.name(), types::name(&argument.ty));
    let mark = "give it an attribute such as `#[query_param]`, `#[path_param]` or `#[inject]`";
    let form = method
        .arguments
        .iter()
        .find(|other| other.binding.param_from(ParamSource::Form).is_some());
    let is_sole_candidate = takes_body(method)
        && form.is_none()
        && method
            .arguments
            .iter()
            .filter(|one| one.is_entity())
            .count()
            == 1;
    let (clash, help) = match (
        missing_marker_help(argument, is_sole_candidate),
        &method.route.verb,
        earlier,
        form,
    ) {
        (Some(help), ..) => (String::new(), help.to_owned()),
        _ if method
            .route
            .template
            .declares(name.trim_start_matches("r#"))
            && (is_scalar(&type_name)
                || !takes_body(method)
                || has_later_entity(method, argument)) =>
        {
            (
                format!(", and not the path variable `{{{name}}}`"),
                "mark it `#[path_param]`".to_owned(),
            )
        }
        (_, None, ..) => (
            ", but a locator (a method with a `#[path]` and no verb) cannot read the body"
                .to_owned(),
            format!(
                "give the method a verb such as `#[post]`, or give `{name}` an attribute such \
                     as `#[query_param]`"
            ),
        ),
        (_, Some(verb), ..) if !takes_body(method) => (
            format!(", but a {} request has no body", verb.name),
            mark.to_owned(),
        ),
        _ if type_name == "Bytes" && (earlier.is_some() || form.is_some()) => (
            ", but another argument already reads the body".to_owned(),
            format!("to get the body's bytes as well, write `#[context] {name}: RawBody`"),
        ),
        (_, _, Some(earlier), _) => (
            format!(", but `{}` is already the body", earlier.name()),
            "give one of the two an attribute such as `#[query_param]` or `#[inject]`".to_owned(),
        ),
        (_, _, _, Some(form)) => (
            format!(", but the body is the form that holds `{}`", form.name()),
            "mark it `#[form_param]` too, or take the whole form as one argument with no \
             attribute"
                .to_owned(),
        ),
        _ => return None,
    };
    Some(format!(
        "`{name}` has no attribute, so it would be the request's body{clash}\nhelp: {help}"
    ))
}

/// Returns a help line if the type's name suggests that the argument is missing a marker.
///
/// The user's own entity type may be named `Query<T>` or `SecurityContext`. So if the argument
/// `could_be_entity`, such a name alone is not enough to reject it.
fn missing_marker_help(argument: &Argument, could_be_entity: bool) -> Option<&'static str> {
    let name = types::name(&argument.ty);
    let is_suspect = !could_be_entity
        || matches!(argument.pattern, Pat::TupleStruct(_))
        || matches!(argument.ty, Type::TraitObject(_));
    let is_extractor = is_suspect && types::inside(&argument.ty, &[&name]).is_some();
    match name.as_str() {
        "Path" if is_extractor => Some("write `#[path_param] id: u64` in place of axum's `Path`"),
        "Query" if is_extractor => {
            Some("write `#[query_param] limit: u32`, or mark axum's `Query` as `#[context]`")
        }
        "State" | "Extension" | "ConnectInfo" if is_extractor => {
            Some("an axum extractor needs `#[context]`")
        }
        "HeaderMap" | "UriRoutingContext" => Some("mark it `#[context]`"),
        "RawBody" | "RequestContext" | "ResourceContext" | "SecurityContext" if is_suspect => {
            Some("mark it `#[context]`")
        }
        view if is_suspect && CONTEXT_TRAITS.contains(&view) => Some("mark it `#[context]`"),
        _ => None,
    }
}

fn takes_body(method: &Method) -> bool {
    method
        .route
        .verb
        .as_ref()
        .is_some_and(|verb| !matches!(verb.marker.name, "get" | "head"))
}

fn is_scalar(type_name: &str) -> bool {
    type_name == "String" || type_name == "Uuid" || type_name.starts_with(char::is_lowercase)
}

fn has_later_entity(method: &Method, argument: &Argument) -> bool {
    method
        .arguments
        .iter()
        .rfind(|other| other.is_entity())
        .is_some_and(|last| !std::ptr::eq(last, argument))
}

/// The checks that need all of a resource's methods.
pub(super) fn resource(resource: &Resource, errors: &mut Errors) {
    let Resource {
        common, methods, ..
    } = resource;
    if let Some(marker) = &common.run_to_completion
        && !methods.is_empty()
        && methods.iter().all(Method::is_locator)
    {
        let message = "`#[run_to_completion]` has no effect here, because every method is a locator\n\
                       help: move it to the sub-resource's `impl`, or to the sub-resource's methods";
        errors.add(marker, message);
    }
    conflicts(resource, errors);
}

/// Reports pairs of methods that no request can tell apart. Pairs with different `#[cfg]`
/// attributes are left for `build()` to check.
fn conflicts(resource: &Resource, errors: &mut Errors) {
    let shared = &resource.common;
    let methods: Vec<_> = resource
        .methods
        .iter()
        .filter(|method| method.is_error_free)
        .filter_map(|method| {
            let pattern = method.route.template.pattern.as_ref()?;
            let verb = method.route.verb.as_ref().map(|verb| &verb.name);
            Some((
                (verb, pattern.key(), method.conditions.to_string()),
                pattern.route(),
                method,
            ))
        })
        .collect();
    for (at, (key, route, method)) in methods.iter().enumerate() {
        let is_tie = |other: &Method| {
            let ((consumes, produces), theirs) =
                (media_types(method, shared), media_types(other, shared));
            method.is_locator() || (consumes.ties_with(theirs.0) && produces.ties_with(theirs.1))
        };
        let Some((.., other)) = methods[..at]
            .iter()
            .find(|(other_key, _, other)| other_key == key && is_tie(other))
        else {
            continue;
        };
        let place = if route.is_empty() {
            "the resource's own path".to_owned()
        } else {
            format!("`{route}`")
        };
        let message = match key.0 {
            Some(verb) => format!(
                "no request can tell `{}` from `{}`: both serve {verb} at {place}\n\
                 help: give one of them another path, verb, `#[consumes]` or `#[produces]`{}",
                method.name,
                other.name,
                match names_charset(method, shared) || names_charset(other, shared) {
                    true => "; a different `charset` is not enough",
                    false => "",
                }
            ),
            None => format!(
                "`{}` and `{}` are both locators for {place}\n\
                 help: keep one of them; to choose the resource's type at run time, have it \
                 return a `SubResource`",
                method.name, other.name
            ),
        };
        errors.add(&method.name, message);
    }
}

/// The method's `#[consumes]` and `#[produces]` lists. Each falls back to the list on the `impl`.
fn media_types<'a>(method: &'a Method, shared: &'a Common) -> (&'a MediaTypes, &'a MediaTypes) {
    let own = &method.common;
    (
        own.consumes.or(&shared.consumes),
        own.produces.or(&shared.produces),
    )
}

fn names_charset(method: &Method, shared: &Common) -> bool {
    let (consumes, produces) = media_types(method, shared);
    let mut types = consumes.parsed().chain(produces.parsed());
    types.any(|(one, _)| one.charset().is_some())
}

#[cfg(test)]
mod tests {
    use crate::resource::resource;
    use crate::tests::{headlines, tokens};

    fn errors(methods: &str) -> Vec<String> {
        headlines(resource(
            tokens(""),
            tokens(&format!("impl R {{ {methods} }}")),
        ))
    }

    #[test]
    fn methods_conflict_whatever_their_variables_are_named() {
        let errors =
            errors(r#"#[get("{x}")] fn a() {} #[get("{y}")] fn b() {} #[get("{z}")] fn c() {}"#);
        let pairs: Vec<_> = errors
            .iter()
            .map(|error| error.split(':').next().unwrap())
            .collect();
        assert_eq!(
            pairs,
            [
                "no request can tell `b` from `a`",
                "no request can tell `c` from `a`"
            ]
        );
    }

    #[test]
    fn methods_that_differ_in_any_one_way_do_not_conflict() {
        for other in [
            r#"#[put("{x}")]"#,
            r#"#[path("{x}")]"#,
            r#"#[get("{x: [0-9]+}")]"#,
            r#"#[get("{x}")] #[produces("text/csv")]"#,
            r#"#[get("{x}")] #[consumes("text/csv")]"#,
            r#"#[get("{x}")] #[cfg(unix)]"#,
        ] {
            let methods = format!(r#"#[get("{{x}}")] fn a() {{}} {other} fn b() {{}}"#);
            assert_eq!(errors(&methods), [""; 0], "{other}");
        }
    }

    #[test]
    fn an_entity_may_be_named_like_an_extractor_or_a_path_variable() {
        assert_eq!(errors("#[post] fn a(query: Query<Filter>) {}"), [""; 0]);
        assert_eq!(errors(r#"#[put("{note}")] fn a(note: Note) {}"#), [""; 0]);
        // A tuple pattern or a scalar type shows that a marker is missing.
        assert_eq!(
            errors("#[post] fn a(Query(query): Query<Filter>) {}").len(),
            1
        );
        assert_eq!(errors(r#"#[put("{note}")] fn a(note: u64) {}"#).len(), 1);
    }

    #[test]
    fn a_request_scoped_value_is_borrowed_twice_only_if_both_borrows_are_shared() {
        let errors = |a, b| {
            errors(&format!(
                "#[get] fn f(#[context] a: {a}, #[context] b: {b}) {{}}"
            ))
        };
        assert_eq!(errors("&Tx", "&Tx"), [""; 0]);
        assert_eq!(errors("&mut Tx<A>", "&mut Tx<B>"), [""; 0]);
        assert_eq!(errors("&Tx", "&mut Tx").len(), 1);
        assert_eq!(errors("&mut Tx", "&Tx").len(), 1);
    }
}
