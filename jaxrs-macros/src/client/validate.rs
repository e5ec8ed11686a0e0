//! Checks that the parts of a proxy's trait agree with each other, such as a path and its
//! arguments.

use jaxrs_syntax::MediaType;
use syn::ext::IdentExt;
use syn::{ItemTrait, TraitItem};

use super::Shared;
use super::argument::Argument;
use super::method::Method;
use crate::attributes::{Markers, ON_ARGUMENTS, ON_METHODS, ParamSource};
use crate::errors::{Errors, one_of, refuse};

const SERVER_ONLY: &[&str] = &[
    "annotate",
    "blocking",
    "body_limit",
    "context",
    "deny_all",
    "inject",
    "name_binding",
    "permit_all",
    "principal",
    "roles_allowed",
    "run_to_completion",
    "status",
    "timeout",
    "valid",
];

pub(super) fn report_server_only(markers: &mut Markers, errors: &mut Errors) {
    for marker in markers.take(SERVER_ONLY) {
        let help = match marker.name {
            "context" | "inject" => "remove the argument",
            "principal" => {
                "remove the argument, and send credentials in a header, as with \
                 `#[header_param] authorization: &str`"
            }
            "timeout" => "remove it, and call `.timeout(..)` on the proxy's `Target`",
            _ => "remove the attribute",
        };
        let message = format!(
            "`#[{}]` works only on a server, not in a `#[jaxrs::client]` trait\nhelp: {help}",
            marker.name
        );
        errors.add(&marker, message);
    }
}

/// Reports each marker that was not taken, because it has no meaning in its position.
pub(super) fn report_misplaced(mut markers: Markers, errors: &mut Errors) {
    report_server_only(&mut markers, errors);
    for (names, place) in [
        (ON_METHODS, "on a method of the trait"),
        (ON_ARGUMENTS, "in front of an argument"),
    ] {
        for marker in markers.take(names) {
            errors.add(&marker, format!("`#[{}]` goes {place}", marker.name));
        }
    }
}

/// Checks that a proxy can implement the trait: no generics, associated types, or constants without
/// a value.
pub(super) fn implementable(item: &ItemTrait) -> syn::Result<()> {
    if let Some(parameter) = item.generics.params.first() {
        let message = "a `#[jaxrs::client]` trait cannot be generic\n\
                       help: move the generic parameters to the methods that need them";
        return refuse(parameter, message);
    }
    let unresolved = item.items.iter().find_map(|member| match member {
        TraitItem::Const(constant) if constant.default.is_none() => Some(&constant.ident),
        TraitItem::Type(alias) => Some(&alias.ident),
        _ => None,
    });
    match unresolved {
        Some(name) => refuse(
            name,
            format!(
                "the proxy cannot implement the associated item `{name}`\n\
                     help: move `{name}` out of the trait"
            ),
        ),
        None => Ok(()),
    }
}

/// Checks one method. Reports only the first error, because later ones tend to follow from it.
pub(super) fn method(method: &Method, shared: &Shared, errors: &mut Errors) {
    let own = method.route.as_ref().map(|route| &route.template);
    let templates = shared.template.iter().chain(own);
    let variables: Vec<&String> = templates.flat_map(|template| &template.variables).collect();
    let checked = path_params(method, &variables)
        .and_then(|()| body(method))
        .and_then(|()| media_types(method));
    errors.ok(checked);
}

fn path_params(method: &Method, variables: &[&String]) -> syn::Result<()> {
    let mut given = Vec::new();
    for argument in &method.arguments {
        let Some(param) = argument.binding.param_from(ParamSource::Path) else {
            continue;
        };
        let name = param.name.value();
        if !variables.contains(&&name) {
            let help = match variables {
                [] => format!("add `{{{name}}}` to the path"),
                _ => format!("expected {}", one_of(variables)),
            };
            let message = format!("the path has no variable `{name}`\nhelp: {help}");
            return refuse(&param.name, message);
        }
        if given.contains(&name) {
            return refuse(
                &param.name,
                format!(
                    "two arguments give a value for the path variable \
                                                `{{{name}}}`\n\
                                                help: keep one of them"
                ),
            );
        }
        given.push(name);
    }
    let Some(missing) = variables.iter().find(|name| !given.contains(name)) else {
        return Ok(());
    };
    let has_that_name =
        |argument: &&Argument| argument.is_entity() && argument.ident.unraw() == missing;
    match method.arguments.iter().find(has_that_name) {
        Some(argument) => refuse_as_body(
            argument,
            &format!("and not the path variable `{{{missing}}}`"),
            "mark it `#[path_param]`",
        ),
        // A bean may supply the variable, but the macro cannot see the bean's fields.
        None if method.arguments.iter().any(Argument::is_bean) => Ok(()),
        None => refuse(
            &method.signature.ident,
            format!(
                "no argument gives a value for the path variable `{{{missing}}}`\n\
                 help: add an argument such as `#[path_param] {missing}: u64`"
            ),
        ),
    }
}

fn body(method: &Method) -> syn::Result<()> {
    let mut entities = method
        .arguments
        .iter()
        .filter(|argument| argument.is_entity());
    let form = form_param(method);
    let mark = "give it an attribute such as `#[query_param]` or `#[header_param]`";
    let bodiless = match method.verb() {
        None => Some("a locator makes no request".to_owned()),
        Some(verb @ ("GET" | "HEAD")) => Some(format!("a {verb} request has no body")),
        Some(_) => None,
    };
    match (entities.next(), entities.next(), form, bodiless) {
        (Some(entity), _, _, Some(why)) => refuse_as_body(entity, &format!("but {why}"), mark),
        (None, _, Some(form), Some(why)) => refuse(
            &form.binding.marker,
            format!(
                "a `#[form_param]` is sent in the request's body, but {why}\n\
                     help: write `#[query_param]` instead"
            ),
        ),
        (Some(first), Some(second), ..) => refuse_as_body(
            second,
            &format!("but `{}` is already the body", first.ident),
            mark,
        ),
        (Some(entity), _, Some(form), _) => refuse_as_body(
            entity,
            &format!("but the body is the form that holds `{}`", form.ident),
            "mark it `#[form_param]` too",
        ),
        _ => Ok(()),
    }
}

fn refuse_as_body(argument: &Argument, clash: &str, help: &str) -> syn::Result<()> {
    let name = &argument.ident;
    let message = format!(
        "`{name}` has no attribute, so it would be the request's body, {clash}\nhelp: {help}"
    );
    refuse(name, message)
}

fn media_types(method: &Method) -> syn::Result<()> {
    let (consumes, produces) = (&method.consumes, &method.produces);
    if method.verb().is_none()
        && let Some(marker) = consumes.marker.as_ref().or(produces.marker.as_ref())
    {
        let message = format!(
            "`#[{}]` has no effect on a locator (a method with a `#[path]` and no verb)\n\
             help: move it to the trait of the proxy that the locator returns",
            marker.name
        );
        return refuse(marker, message);
    }
    let form = MediaType::APPLICATION_FORM_URLENCODED;
    if consumes.marker.is_some()
        && !consumes.has_constant()
        && form_param(method).is_some()
        && !consumes
            .parsed()
            .any(|(taken, _)| taken.is_compatible(&form))
    {
        let message = format!(
            "a proxy sends `#[form_param]` arguments as `{form}`, which `#[consumes]` does not \
             list\n\
             help: add that media type, or take the whole body as one argument with no attribute"
        );
        return refuse(&consumes.marker, message);
    }
    Ok(())
}

fn form_param(method: &Method) -> Option<&Argument> {
    let is_form = |argument: &&Argument| argument.binding.param_from(ParamSource::Form).is_some();
    method.arguments.iter().find(is_form)
}
