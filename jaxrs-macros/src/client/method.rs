//! One method of the trait that the proxy has to implement.

use proc_macro2::TokenStream;
use syn::{FnArg, ReturnType, Signature, TraitItemFn, Type, parse_quote, parse_quote_spanned};

use super::argument::Argument;
use super::validate;
use crate::attributes::{Markers, MediaTypes, Route, SHARED_NAMES, conditions};
use crate::errors::{Errors, refuse};
use crate::output::CratePath;
use crate::{traits, types};

pub(super) struct Method {
    /// The signature in the emitted trait, where `async` has been replaced by a `Send` future.
    pub(super) signature: Signature,
    pub(super) conditions: TokenStream,
    /// `None` if the method has neither a verb nor a path. The error has already been reported.
    pub(super) route: Option<Route>,
    pub(super) consumes: MediaTypes,
    pub(super) produces: MediaTypes,
    pub(super) arguments: Vec<Argument>,
    pub(super) returns: Type,
    pub(super) is_async: bool,
    /// Whether the method parsed without errors. Only then are its parts checked against each
    /// other.
    pub(super) is_error_free: bool,
}

impl Method {
    /// Parses `function` and removes its markers. Returns `None` for an ordinary method, which has
    /// a body.
    pub(super) fn parse(
        function: &mut TraitItemFn,
        krate: &CratePath,
        errors: &mut Errors,
    ) -> Option<Self> {
        let known_errors = errors.count();
        let mut markers = Markers::extract(&mut function.attrs, krate, errors);
        let is_marked =
            !markers.has_only(SHARED_NAMES) || has_marked_argument(&function.sig, krate);
        if function.default.is_some() && !is_marked {
            markers.restore(SHARED_NAMES, &mut function.attrs);
            return None;
        }
        let route = Route::take(&mut markers, errors);
        let consumes = MediaTypes::take("consumes", &mut markers, errors);
        let produces = MediaTypes::take("produces", &mut markers, errors);
        validate::report_misplaced(markers, errors);
        let arguments = (function.sig.inputs.iter_mut())
            .filter_map(|input| match input {
                FnArg::Typed(argument) => Argument::parse(argument, krate, errors),
                FnArg::Receiver(_) => None,
            })
            .collect();
        let signature = &function.sig;
        let mut returns = match &signature.output {
            ReturnType::Type(_, ty) => (**ty).clone(),
            ReturnType::Default => parse_quote_spanned!(signature.ident.span()=> ()),
        };
        let shape = check_shape(function, route.as_ref(), &returns);
        // A stub cannot return `impl Trait`, so replace the return type with the `compile_error!`.
        // rustc prints the repeated error only once.
        if let Err(error) = &shape
            && function.default.is_none()
            && types::has_impl_trait(&returns)
        {
            returns = Type::Verbatim(error.to_compile_error());
            function.sig.output = parse_quote!(-> #returns);
        }
        errors.ok(shape);

        let is_async = function.sig.asyncness.is_some();
        if function.default.is_none() {
            traits::make_future_send(function);
        }
        // The server's API decides the number of arguments, so the user cannot reduce it.
        (function.attrs).push(parse_quote!(#[allow(clippy::too_many_arguments)]));
        function.default.is_none().then(|| Self {
            signature: function.sig.clone(),
            conditions: conditions(&function.attrs),
            route,
            consumes,
            produces,
            arguments,
            returns,
            is_async,
            is_error_free: errors.count() == known_errors,
        })
    }

    /// The HTTP method, or `None` for a locator.
    pub(super) fn verb(&self) -> Option<&str> {
        Some(&self.route.as_ref()?.verb.as_ref()?.name)
    }
}

fn has_marked_argument(signature: &Signature, krate: &CratePath) -> bool {
    signature.inputs.iter().any(|input| match input {
        FnArg::Typed(argument) => {
            let markers =
                Markers::extract(&mut argument.attrs.clone(), krate, &mut Errors::default());
            markers.first().is_some()
        }
        FnArg::Receiver(_) => false,
    })
}

fn check_shape(function: &TraitItemFn, route: Option<&Route>, returns: &Type) -> syn::Result<()> {
    let (signature, name) = (&function.sig, &function.sig.ident);
    if function.default.is_some() {
        let message = format!(
            "`{name}` has a body, so the proxy would not send a request for it\n\
             help: replace the body with `;`, or remove the attributes to keep `{name}` an \
             ordinary method"
        );
        return refuse(name, message);
    }
    let Some(route) = route else {
        let message = format!(
            "`{name}` does not say which request to make\n\
             help: add a verb such as `#[get]`, or `#[path(\"..\")]` alone for a locator"
        );
        return refuse(name, message);
    };
    if signature.receiver().is_none() {
        return refuse(
            name,
            format!(
                "`{name}` needs `&self`, which holds the server's URI\n\
                     help: add `&self` as the first argument"
            ),
        );
    }
    match (&route.verb, &signature.asyncness) {
        (Some(_), None) => {
            let message = "a method that makes a request must be `async`\n\
                 help: write `async fn`";
            return refuse(signature.fn_token, message);
        }
        (None, Some(token)) => {
            let message = format!(
                "`{name}` cannot be `async`: a method with a `#[path]` and no verb is a locator, \
                 and makes no request\n\
                 help: add a verb such as `#[get]`, or remove `async` and return another proxy"
            );
            return refuse(token, message);
        }
        _ => {}
    }
    if types::has_impl_trait(returns) {
        let help = match route.verb {
            Some(_) => {
                "return a `ResponseStream` for a stream, or an `EventSource` for \
                        server-sent events"
            }
            None => "name the proxy's type, which is `NameClient` for a trait `Name`",
        };
        return refuse(
            returns,
            format!("a proxy cannot return `impl Trait`\nhelp: {help}"),
        );
    }
    match types::first_borrow(returns) {
        Some(borrow) => refuse(
            borrow,
            "a proxy method cannot return borrowed data\n\
             help: return an owned type, such as `String`",
        ),
        None => Ok(()),
    }
}
