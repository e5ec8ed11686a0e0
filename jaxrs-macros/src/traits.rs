//! Trait handling that `#[jaxrs::api]` and `#[jaxrs::client]` share.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Ident, ItemTrait, ReturnType, TraitItemFn, parse_quote, parse_quote_spanned};

use crate::attributes::{Markers, Template, parse_options};
use crate::errors::Errors;
use crate::misplaced::{recover, refusal};
use crate::output::CratePath;

/// Parses the arguments and the trait given to the macro `name`. If the item is not a valid trait,
/// the `Err` holds the macro's complete output.
pub(crate) fn parse(
    name: &str,
    args: TokenStream,
    tokens: TokenStream,
    errors: &mut Errors,
) -> Result<(ItemTrait, CratePath), TokenStream> {
    let item = match syn::parse2(tokens.clone()) {
        Ok(syn::Item::Trait(item)) => item,
        Ok(syn::Item::Impl(_)) if name == "api" => {
            let message = "`#[jaxrs::api]` goes on a trait\n\
                           help: remove it from this `impl`; an implementation of an API trait \
                           needs no attributes";
            return Err(refusal(message, tokens));
        }
        Ok(_) => {
            let message = format!(
                "`#[jaxrs::{name}]` goes on a trait\n\
                 help: write a trait with a method for each request, as in `#[get] async fn \
                 list(&self) -> ..;`"
            );
            return Err(refusal(&message, tokens));
        }
        Err(error) => return Err(recover(error, tokens)),
    };
    let mut krate = CratePath::default();
    let path = parse_options(args, &["crate"], errors, |option| {
        option.value("rest").map(|path| krate = path)
    });
    if let Some(path) = &path {
        let message = format!(
            "`#[jaxrs::{name}]` takes no path\n\
             help: write `#[path({})]` below it",
            path.token()
        );
        errors.add(path, message);
    }
    Ok((item, krate))
}

/// Takes the trait's `#[path]` out of `markers` and parses it.
pub(crate) fn template(markers: &mut Markers, errors: &mut Errors) -> Option<Template> {
    let path = markers.take_single("path", errors)?;
    Some(Template::new(errors.ok(path.single("\"/users\"")), errors))
}

/// The trait's name followed by `suffix`, such as `NotesClient` or `NotesServer`.
pub(crate) fn suffixed_name(item: &ItemTrait, suffix: &str) -> Ident {
    format_ident!("{}{suffix}", item.ident.unraw(), span = Span::call_site())
}

/// Rewrites `async fn f() -> T` as `fn f() -> impl Future<Output = T> + Send`. Without the `Send`
/// bound, code that is generic over the trait could not spawn the future.
pub(crate) fn make_future_send(function: &mut TraitItemFn) {
    if function.sig.asyncness.take().is_none() {
        return;
    }
    let output = match &function.sig.output {
        ReturnType::Type(_, ty) => (**ty).clone(),
        ReturnType::Default => parse_quote_spanned!(function.sig.ident.span()=> ()),
    };
    function.sig.output = parse_quote! {
        -> impl ::core::future::Future<Output = #output> + ::core::marker::Send
    };
    if let Some(body) = &mut function.default {
        let statements = std::mem::take(&mut body.stmts);
        let future = syn::Expr::Verbatim(quote!(async move { #(#statements)* }));
        body.stmts.push(syn::Stmt::Expr(future, None));
        function
            .attrs
            .push(parse_quote!(#[allow(clippy::manual_async_fn)]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::assert_code;

    #[test]
    fn an_async_method_with_a_body_becomes_a_send_future() {
        let mut function = parse_quote!(
            async fn count(&self) -> u8 {
                self.all().await.len()
            }
        );
        make_future_send(&mut function);
        assert_code(
            function,
            "#[allow(clippy::manual_async_fn)]
            fn count(&self) -> impl ::core::future::Future<Output = u8> + ::core::marker::Send {
                async move { self.all().await.len() }
            }",
        );
    }
}
