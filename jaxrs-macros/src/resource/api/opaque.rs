//! Handles opaque return types in an API trait. A type is opaque if each implementation chooses it:
//! `impl Trait`, an associated type, or `Self`. The server erases it, which means converting the
//! value to a concrete type.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::punctuated::Punctuated;
use syn::{
    GenericArgument, Ident, ItemTrait, Path, PathArguments, Token, TraitItem, Type, TypeParamBound,
    parse_quote,
};

use crate::errors::refuse;
use crate::output::local;
use crate::resource::method::Method;
use crate::types;

type Bounds = Punctuated<TypeParamBound, Token![+]>;

/// Bounds that do not tell whether a value is a stream, a reader or an API.
const IGNORED_BOUNDS: &[&str] = &["Send", "Sync", "Unpin", "Sized", "Debug", "Clone"];

/// Traits that methods often return, but for which no client can be generated.
const UNSUPPORTED_TRAITS: &[&str] = &["IntoResponse", "Serialize", "Display", "Into", "TryStream"];

#[derive(Clone)]
pub(in crate::resource) struct Opaque {
    written: Type,
    /// The number of `Result`, `Option` and `Response` wrappers around the type. Each of these has
    /// a `map` method, which the glue uses to reach the value.
    depth: usize,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Stream {
        item: Box<Type>,
    },
    Reader,
    /// An implementation of another API trait, in an `Arc` if `is_shared`. `alias` is the name of
    /// the generated type alias for that trait's server.
    Api {
        path: Path,
        alias: Ident,
        is_shared: bool,
    },
}

impl Opaque {
    /// Finds the opaque type in `returns`, the return type of `method`, and replaces it with the
    /// erased type. Returns `None` if there is no opaque type.
    pub(super) fn replace(
        returns: &mut Type,
        method: &Ident,
        api: &ItemTrait,
    ) -> syn::Result<Option<Self>> {
        if types::is_impl_future(returns) {
            return Ok(None);
        }
        let (place, depth) = innermost(returns);
        let shared = types::inside(place, &["Arc"]);
        let written = types::bare(shared.unwrap_or(place)).clone();
        let Some(bounds) = bounds_of(&written, api) else {
            return match types::has_impl_trait(place) {
                true => refuse(
                    place,
                    "in an API trait, `impl Trait` cannot be nested in a type other than \
                     `Result`, `Option` or `Response`\n\
                     help: write a concrete type",
                ),
                false => Ok(None),
            };
        };
        let kind = Kind::of(&written, &bounds, method, shared.is_some())?;
        let opaque = Self {
            written,
            depth,
            kind,
        };
        *place = opaque.erased();
        Ok(Some(opaque))
    }

    pub(super) fn check(&self, is_locator: bool) -> syn::Result<()> {
        let message = match (&self.kind, is_locator) {
            (Kind::Api { .. }, false) => {
                "the client and the OpenAPI document need to know the concrete type that this \
                 method returns\n\
                 help: return a concrete type or an `impl Stream`; to return another API trait, \
                 make the method a locator, with a `#[path]` and no verb"
            }
            (Kind::Stream { .. } | Kind::Reader, true) => {
                "a method with a `#[path]` and no verb is a locator, so it cannot return a stream\n\
                 help: add a verb such as `#[get]`"
            }
            _ => return Ok(()),
        };
        refuse(&self.written, message)
    }

    fn erased(&self) -> Type {
        let span = types::span(&self.written);
        match &self.kind {
            Kind::Stream { item } => {
                let name = Ident::new("Streamed", span);
                parse_quote!(__jaxrs::#name<#item>)
            }
            Kind::Reader => parse_quote!(__jaxrs::StreamingOutput),
            Kind::Api { alias, .. } => parse_quote!(__jaxrs::Implemented<#alias<()>>),
        }
    }

    /// An expression that converts the result of `call` to the erased type.
    pub(in crate::resource) fn erase(&self, call: TokenStream) -> TokenStream {
        let (value, span) = (local("opaque"), types::span(&self.written));
        let erased = match &self.kind {
            Kind::Stream { item } => quote_spanned!(span=> __jaxrs::Streamed::<#item>::new(#value)),
            Kind::Reader => quote!(__jaxrs::StreamingOutput::from_reader(#value)),
            Kind::Api { .. } => {
                let server = self.serve(&value);
                quote!(__jaxrs::Implemented::new(#server))
            }
        };
        self.map(call, &value, erased)
    }

    /// An expression that tells `build()` which resource a locator returns. `call` is used only for
    /// its type, and never runs.
    pub(in crate::resource) fn locatable(&self, call: TokenStream) -> Option<TokenStream> {
        let value = local("opaque");
        let server = self.map(call, &value, self.serve(&value)?);
        Some(quote!(__jaxrs::probe_future(|| async { #server }).unwrapped().value().implements()))
    }

    fn serve(&self, value: &Ident) -> Option<TokenStream> {
        let Kind::Api { is_shared, .. } = self.kind else {
            return None;
        };
        let (server, function) = (
            self.server(),
            if is_shared {
                quote!(share)
            } else {
                quote!(serve)
            },
        );
        Some(quote!(<#server as __jaxrs::Serves<_>>::#function(#value)))
    }

    /// An expression that evaluates `call`, binds the opaque value inside its wrappers to `value`,
    /// and maps it to the expression `to`.
    fn map(&self, call: TokenStream, value: &Ident, to: TokenStream) -> TokenStream {
        let mapped = (0..self.depth).fold(to, |to, _| quote!(#value.map(|#value| #to)));
        quote!({ let #value = #call; #mapped })
    }

    /// The `NameServer` of the trait that a locator returns.
    pub(super) fn server(&self) -> Option<TokenStream> {
        match &self.kind {
            Kind::Api { alias, .. } => Some(quote!(#alias<()>)),
            _ => None,
        }
    }

    /// Declares the alias that [`Self::server`] refers to. A type alias can name an associated type
    /// of its parameter's bound, and rustc does not enforce that bound, so `()` works as the
    /// argument.
    pub(super) fn alias(&self, conditions: &TokenStream) -> Option<TokenStream> {
        let Kind::Api { path, alias, .. } = &self.kind else {
            return None;
        };
        let blamed = quote_spanned!(path.segments.last()?.ident.span()=> ());
        Some(quote! {
            #conditions
            #[allow(type_alias_bounds)]
            type #alias<Located: #path> = Located::ServerOfApiTrait;

            #conditions
            const _: () = {
                use __jaxrs::NotApi as _;
                fn check<Located: #path>() {
                    Located::expect_api_trait::<#blamed>();
                }
            };
        })
    }

    /// The concrete type that the `Unimplemented` implementation uses for this opaque type.
    pub(super) fn placeholder(&self) -> Type {
        match &self.kind {
            Kind::Stream { item } => parse_quote!(__jaxrs::Unimplemented<#item>),
            Kind::Reader => parse_quote!(__jaxrs::Unimplemented),
            // This also resolves to `Unimplemented`. Going through the alias means that an error in
            // the alias causes no second error here.
            Kind::Api { alias, .. } => {
                parse_quote!(<#alias<()> as __jaxrs::Api<__jaxrs::Unimplemented>>::ServerOfApiTrait)
            }
        }
    }
}

impl Kind {
    fn of(written: &Type, bounds: &Bounds, method: &Ident, is_shared: bool) -> syn::Result<Self> {
        let mut traits = bounds.iter().filter_map(|bound| match bound {
            TypeParamBound::Trait(bound) => Some((&bound.path, bound.path.segments.last()?)),
            _ => None,
        });
        let main = traits.find(|(_, last)| !IGNORED_BOUNDS.iter().any(|name| last.ident == name));
        let Some((path, last)) =
            main.filter(|(_, last)| !UNSUPPORTED_TRAITS.iter().any(|name| last.ident == name))
        else {
            let message = "the client and the OpenAPI document need to know the concrete type \
                           that this method returns\n\
                           help: return a concrete type or an `impl Stream`; a locator can also \
                           return another API trait";
            return refuse(written, message);
        };
        if last.ident == "AsyncRead" {
            return Ok(Self::Reader);
        }
        if last.ident != "Stream" {
            // With the method's span, an editor would treat the alias and the method as one symbol.
            let alias = format_ident!("__server_of_{}", method, span = Span::call_site());
            return Ok(Self::Api {
                path: path.clone(),
                alias,
                is_shared,
            });
        }
        if let PathArguments::AngleBracketed(list) = &last.arguments
            && let Some(GenericArgument::AssocType(item)) = list.args.first()
            && !types::has_impl_trait(&item.ty)
        {
            let item = Box::new(item.ty.clone());
            return Ok(Self::Stream { item });
        }
        let message = "the client needs to know the type of this stream's items\n\
                       help: write a concrete item type, as in `Stream<Item = Event>`";
        refuse(path, message)
    }
}

/// Returns the type inside any `Option`, `Response` and `Result` wrappers, and the number of
/// wrappers. A name that ends in `Result` is taken to be an alias of `Result`.
fn innermost(ty: &mut Type) -> (&mut Type, usize) {
    let name = types::name(ty);
    let is_wrapper = name == "Option" || name == "Response" || name.ends_with("Result");
    if !is_wrapper || types::first_argument(ty).is_none() {
        return (ty, 0);
    }
    let inner = types::first_argument_mut(ty).expect("it has just been seen");
    let (place, depth) = innermost(inner);
    (place, depth + 1)
}

/// The trait bounds of an opaque type, or `None` if `ty` is not opaque.
fn bounds_of(ty: &Type, api: &ItemTrait) -> Option<Bounds> {
    let name = &api.ident;
    match ty {
        Type::ImplTrait(opaque) => Some(opaque.bounds.clone()),
        Type::Path(path) if path.path.is_ident("Self") => Some(parse_quote!(#name)),
        _ => api.items.iter().find_map(|member| match member {
            TraitItem::Type(alias) if is_associated(ty, &alias.ident) => Some(alias.bounds.clone()),
            _ => None,
        }),
    }
}

fn is_associated(ty: &Type, name: &Ident) -> bool {
    ty.to_token_stream().to_string() == quote!(Self::#name).to_string()
}

/// Finds the opaque return type `Self::name` among `methods`.
pub(super) fn returned_as<'a>(name: &Ident, methods: &'a [Method]) -> Option<&'a Opaque> {
    let mut all = methods.iter().filter_map(|method| method.opaque());
    all.find(|opaque| is_associated(&opaque.written, name))
}

/// Adds `Send + 'static`, because a method's result is used after the call, possibly on another
/// thread.
pub(super) fn add_bounds(bounds: &mut Bounds) {
    bounds.push(parse_quote!(::core::marker::Send));
    bounds.push(parse_quote!('static));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{assert_code, ty};

    #[test]
    fn an_opaque_type_is_erased_inside_its_wrappers() {
        let api = parse_quote!(
            trait Notes {
                type Feed: Send + Stream<Item = Note>;
            }
        );
        let server = "__jaxrs::Implemented<__server_of_find<()>>";
        for (written, erased, depth) in [
            ("Self::Feed", "__jaxrs::Streamed<Note>", Some(0)),
            (
                "DbResult<Option<impl Unpin + AsyncRead>>",
                "DbResult<Option<__jaxrs::StreamingOutput>>",
                Some(2),
            ),
            ("Arc<impl Tags>", server, Some(0)),
            ("Self", server, Some(0)),
            ("Result<Note, DbError>", "Result<Note, DbError>", None),
        ] {
            let mut returns = ty(written);
            let opaque = Opaque::replace(&mut returns, &parse_quote!(find), &api).unwrap();
            assert_code(returns, erased);
            assert_eq!(opaque.map(|opaque| opaque.depth), depth, "{written}");
        }
    }
}
