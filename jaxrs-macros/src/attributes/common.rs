//! The attributes that are allowed both on a method and on its `impl`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, ExprLit, Ident, Lit, Type};

use super::{Marker, Markers, MediaTypes};
use crate::errors::{Errors, refuse};
use crate::output::{as_primitive, local, option};

pub(crate) struct Common {
    pub(crate) consumes: MediaTypes,
    pub(crate) produces: MediaTypes,
    access: Option<TokenStream>,
    bindings: Vec<Type>,
    annotations: Vec<Expr>,
    body_limit: Option<Expr>,
    timeout: Option<Expr>,
    pub(crate) run_to_completion: Option<Marker>,
}

impl Common {
    pub(crate) fn take(markers: &mut Markers, errors: &mut Errors) -> Self {
        let access = markers.take_one(
            &["roles_allowed", "permit_all", "deny_all"],
            errors,
            |first, second| {
                format!("`#[{second}]` contradicts `#[{first}]`\nhelp: keep one of them")
            },
        );
        let body_limit = markers.take_single("body_limit", errors);
        let timeout = markers.take_single("timeout", errors);
        Self {
            consumes: MediaTypes::take("consumes", markers, errors),
            produces: MediaTypes::take("produces", markers, errors),
            access: access.and_then(|marker| errors.ok(access_rule(&marker))),
            bindings: markers.take_bindings(errors),
            annotations: markers.take_annotations(errors),
            body_limit: body_limit.and_then(|marker| errors.ok(byte_count(&marker))),
            timeout: timeout.and_then(|marker| errors.ok(duration(&marker))),
            run_to_completion: markers.take_flag("run_to_completion", errors),
        }
    }

    /// An expression for a function that takes a set of annotations and adds `annotations` to it.
    pub(crate) fn annotator(annotations: &[Expr]) -> TokenStream {
        let so_far = local("annotations");
        let calls = annotations
            .iter()
            .map(|value| quote_spanned!(value.span()=> .with(#value)));
        match annotations {
            [] => quote!(::core::convert::identity),
            _ => quote!(|#so_far| #so_far #(#calls)*),
        }
    }
}

impl Markers {
    fn take_lists<T: syn::parse::Parse>(
        &mut self,
        name: &str,
        example: &str,
        errors: &mut Errors,
    ) -> Vec<T> {
        self.take(&[name])
            .iter()
            .filter_map(|marker| errors.ok(marker.list(example)))
            .flatten()
            .collect()
    }

    pub(crate) fn take_bindings(&mut self, errors: &mut Errors) -> Vec<Type> {
        self.take_lists("name_binding", "Audited", errors)
    }

    pub(crate) fn take_annotations(&mut self, errors: &mut Errors) -> Vec<Expr> {
        self.take_lists("annotate", "MaxAge(60)", errors)
    }
}

fn byte_count(marker: &Marker) -> syn::Result<Expr> {
    match marker.single("64 * 1024")? {
        Expr::Lit(ExprLit {
            lit: Lit::Str(text),
            ..
        }) => refuse(
            text,
            "`#[body_limit]` takes a number of bytes, not a string\n\
             help: write a form like `#[body_limit(64 * 1024)]`",
        ),
        count => Ok(count),
    }
}

fn duration(marker: &Marker) -> syn::Result<Expr> {
    match marker.single("Duration::from_secs(2)")? {
        written @ (Expr::Lit(_) | Expr::Assign(_)) => refuse(
            written,
            "`#[timeout]` takes a `std::time::Duration`\n\
             help: write a form like `#[timeout(Duration::from_secs(2))]`",
        ),
        duration => Ok(duration),
    }
}

/// A role may be a constant, but a single lower-case word is taken to be a string with its quotes
/// forgotten.
fn check_role(role: &Expr) -> syn::Result<()> {
    match syn::parse2::<Ident>(role.to_token_stream()) {
        Ok(word) if word.to_string().starts_with(char::is_lowercase) => refuse(
            &word,
            format!(
                "a role must be a string\n\
                                   help: write `\"{word}\"`"
            ),
        ),
        _ => Ok(()),
    }
}

fn access_rule(marker: &Marker) -> syn::Result<TokenStream> {
    match marker.name {
        "permit_all" => marker
            .expect_no_arguments()
            .map(|()| quote!(__jaxrs::Access::PermitAll)),
        "deny_all" => marker
            .expect_no_arguments()
            .map(|()| quote!(__jaxrs::Access::DenyAll)),
        _ => {
            let roles: Vec<Expr> = marker.list("\"admin\"")?;
            roles.iter().try_for_each(check_role)?;
            Ok(quote!(__jaxrs::Access::Roles(&[#(#roles),*])))
        }
    }
}

impl ToTokens for Common {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self {
            consumes,
            produces,
            access,
            bindings,
            annotations,
            body_limit,
            timeout,
            run_to_completion,
        } = self;
        let mut fields = Vec::new();
        for (name, types) in [(quote!(consumes), consumes), (quote!(produces), produces)] {
            fields.extend((!types.is_empty()).then(|| quote!(#name: #types)));
        }
        for (name, value) in [
            (quote!(access), access.clone()),
            (
                quote!(body_limit),
                body_limit
                    .as_ref()
                    .map(|limit| as_primitive(limit, quote!(u64))),
            ),
        ] {
            fields.extend(
                value
                    .map(|value| option(Some(value)))
                    .map(|value| quote!(#name: #value)),
            );
        }
        if let Some(timeout) = timeout {
            let name = local("typed");
            let timeout = option(Some(
                quote!({ let #name: ::core::time::Duration = #timeout; #name }),
            ));
            fields.push(quote!(timeout: #timeout));
        }
        if run_to_completion.is_some() {
            fields.push(quote!(runs_to_completion: true));
        }
        if !bindings.is_empty() {
            fields.push(quote!(bindings: &[#(__jaxrs::TypeModel::of::<#bindings>),*]));
        }
        if !annotations.is_empty() {
            let annotate = Self::annotator(annotations);
            fields.push(quote!(annotate: #annotate));
        }
        tokens.extend(quote!(__jaxrs::Attributes { #(#fields,)* ..__jaxrs::Attributes::NONE }));
    }
}
