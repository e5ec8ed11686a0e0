//! Inspects a type by its syntax. A macro cannot resolve aliases or see trait impls, so any
//! question that needs those is left to the compiler.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{
    GenericArgument, Generics, Ident, Lifetime, PathArguments, PathSegment, Type, TypeImplTrait,
    TypeParamBound, TypeReference, parse_quote,
};

/// Strips parentheses, and the invisible group that `macro_rules!` puts around a `$ty`.
pub(crate) fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(paren) => bare(&paren.elem),
        _ => ty,
    }
}

fn last_segment(ty: &Type) -> Option<&PathSegment> {
    match bare(ty) {
        Type::Path(path) => path.path.segments.last(),
        _ => None,
    }
}

fn ident(ty: &Type) -> Option<&Ident> {
    let segment = match bare(ty) {
        Type::TraitObject(object) => object.bounds.iter().find_map(|bound| match bound {
            TypeParamBound::Trait(bound) => bound.path.segments.last(),
            _ => None,
        }),
        _ => last_segment(ty),
    };
    segment.map(|last| &last.ident)
}

/// The type's own name: `Vec` for `std::vec::Vec<T>`, or the trait's name for a trait object. Empty
/// for a type with no name, such as a tuple or a reference.
pub(crate) fn name(ty: &Type) -> String {
    ident(ty).map(Ident::to_string).unwrap_or_default()
}

/// The span for compiler errors about `ty`. On stable Rust a span covers only one token, so this
/// picks the type's name: `Vec` in `std::vec::Vec<T>`.
pub(crate) fn span(ty: &Type) -> Span {
    ident(ty).map_or_else(|| ty.span(), Ident::span)
}

/// Returns the `T` of `Wrapper<T>`, if `Wrapper` is named in `wrappers`.
pub(crate) fn inside<'a>(ty: &'a Type, wrappers: &[&str]) -> Option<&'a Type> {
    let segment = last_segment(ty).filter(|last| wrappers.iter().any(|name| last.ident == name))?;
    match &segment.arguments {
        PathArguments::AngleBracketed(arguments) => match arguments.args.first()? {
            GenericArgument::Type(inner) => Some(inner),
            _ => None,
        },
        _ => None,
    }
}

pub(crate) fn is_primitive(name: &str) -> bool {
    let names = "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";
    names.split(' ').any(|primitive| primitive == name)
}

const COLLECTIONS: &[&str] = &["Vec", "VecDeque", "BTreeSet", "HashSet"];

/// The type of a single value of a parameter: `u32` for `u32`, `Option<u32>` or `Option<Vec<u32>>`.
pub(crate) fn element(ty: &Type) -> &Type {
    inside(ty, &["Option"])
        .or_else(|| inside(ty, COLLECTIONS))
        .map_or(bare(ty), element)
}

/// Returns the `T` of an `Option<T>`, a collection or a slice. Unlike [`element`], it removes only
/// one layer.
pub(crate) fn item(ty: &Type) -> Option<&Type> {
    match bare(ty) {
        Type::Slice(slice) => Some(&slice.elem),
        _ => inside(ty, &["Option"]).or_else(|| inside(ty, COLLECTIONS)),
    }
}

/// The first type among the generic arguments of `ty`.
pub(crate) fn first_argument(ty: &Type) -> Option<&Type> {
    let PathArguments::AngleBracketed(list) = &last_segment(ty)?.arguments else {
        return None;
    };
    list.args.iter().find_map(|argument| match argument {
        GenericArgument::Type(inner) => Some(inner),
        _ => None,
    })
}

pub(crate) fn first_argument_mut(ty: &mut Type) -> Option<&mut Type> {
    let segment = match ty {
        Type::Group(group) => return first_argument_mut(&mut group.elem),
        Type::Paren(paren) => return first_argument_mut(&mut paren.elem),
        Type::Path(path) => path.path.segments.last_mut()?,
        _ => return None,
    };
    let PathArguments::AngleBracketed(list) = &mut segment.arguments else {
        return None;
    };
    list.args.iter_mut().find_map(|argument| match argument {
        GenericArgument::Type(inner) => Some(inner),
        _ => None,
    })
}

/// Finds the first identifier in `tokens`, at any depth, for which `is_wanted` returns true.
pub(crate) fn find_ident(
    tokens: impl ToTokens,
    is_wanted: &impl Fn(&Ident) -> bool,
) -> Option<Ident> {
    (tokens.into_token_stream().into_iter()).find_map(|token| match token {
        TokenTree::Ident(ident) => Some(ident).filter(is_wanted),
        TokenTree::Group(group) => find_ident(group.stream(), is_wanted),
        _ => None,
    })
}

/// Whether `ty` uses `Self` or a type or const parameter of `generics`. A constant expression
/// cannot probe such a type.
pub(crate) fn is_generic(ty: &Type, generics: &Generics) -> bool {
    let is_parameter = |name: &Ident| {
        name == "Self"
            || generics.type_params().any(|one| one.ident == *name)
            || generics.const_params().any(|one| one.ident == *name)
    };
    find_ident(ty, &is_parameter).is_some()
}

pub(crate) fn is_collection(ty: &Type) -> bool {
    inside(inside(ty, &["Option"]).unwrap_or(ty), COLLECTIONS).is_some()
}

/// The spans of the value type and the error type in a return type: `User` and `DbError` in
/// `Result<Option<User>, DbError>`. Compiler errors about each are reported there.
pub(crate) fn result_spans(ty: &Type) -> (Span, Span) {
    let value = ["Option", "Result", "Option", "Response", "Arc"]
        .iter()
        .fold(ty, |ty, wrapper| inside(ty, &[wrapper]).unwrap_or(ty));
    let error = match last_segment(ty).map(|last| &last.arguments) {
        Some(PathArguments::AngleBracketed(arguments)) => arguments.args.get(1),
        _ => None,
    };
    match error {
        Some(GenericArgument::Type(error)) => (span(value), span(error)),
        _ => (span(value), span(ty)),
    }
}

pub(crate) fn reference(ty: &Type) -> Option<&TypeReference> {
    match bare(ty) {
        Type::Reference(reference) => Some(reference),
        _ => None,
    }
}

/// The owned type from which a `&ty` can be borrowed: `String` for `str`, `Vec<T>` for `[T]`, and
/// otherwise `ty` itself.
pub(crate) fn owned_type(ty: &Type) -> Type {
    match bare(ty) {
        Type::Slice(slice) => {
            let item = &slice.elem;
            parse_quote!(::std::vec::Vec<#item>)
        }
        _ if name(ty) == "str" => parse_quote!(::std::string::String),
        other => other.clone(),
    }
}

/// Finds the first reference or lifetime in `ty` that is not `'static`.
pub(crate) fn first_borrow(ty: &Type) -> Option<TokenStream> {
    struct Finder(Option<TokenStream>);

    impl VisitMut for Finder {
        fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
            if reference.lifetime.is_none() {
                self.0.get_or_insert_with(|| quote::quote!(#reference));
            }
            visit_mut::visit_type_reference_mut(self, reference);
        }

        // `Cow` is the only type whose lifetime is often left out, as in `Cow<str>`.
        fn visit_path_segment_mut(&mut self, segment: &mut PathSegment) {
            if let PathArguments::AngleBracketed(list) = &segment.arguments
                && segment.ident == "Cow"
                && list.args.len() == 1
            {
                self.0.get_or_insert_with(|| quote::quote!(#segment));
            }
            visit_mut::visit_path_segment_mut(self, segment);
        }

        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            if lifetime.ident != "static" {
                self.0.get_or_insert_with(|| quote::quote!(#lifetime));
            }
        }

        // The references in `fn(&str)` or `Fn(&str)` are not borrows held by the value, so skip
        // them.
        fn visit_type_fn_ptr_mut(&mut self, _: &mut syn::TypeFnPtr) {}
        fn visit_parenthesized_generic_arguments_mut(
            &mut self,
            _: &mut syn::ParenthesizedGenericArguments,
        ) {
        }
    }

    let mut finder = Finder(None);
    finder.visit_type_mut(&mut ty.clone());
    finder.0
}

pub(crate) fn each_impl_trait(ty: &mut Type, visit: impl FnMut(&mut TypeImplTrait)) {
    struct Visitor<F>(F);

    impl<F: FnMut(&mut TypeImplTrait)> VisitMut for Visitor<F> {
        fn visit_type_impl_trait_mut(&mut self, opaque: &mut TypeImplTrait) {
            visit_mut::visit_type_impl_trait_mut(self, opaque);
            self.0(opaque);
        }
    }

    Visitor(visit).visit_type_mut(ty);
}

pub(crate) fn is_impl_future(ty: &Type) -> bool {
    let Type::ImplTrait(opaque) = bare(ty) else {
        return false;
    };
    opaque.bounds.iter().any(|bound| {
        matches!(bound, TypeParamBound::Trait(bound)
            if bound.path.segments.last().is_some_and(|last| last.ident == "Future"))
    })
}

pub(crate) fn has_impl_trait(ty: &Type) -> bool {
    let mut found = false;
    each_impl_trait(&mut ty.clone(), |_| found = true);
    found
}

/// Adds `'static + use<..>` to each `impl Trait` in `ty` that has no `use<..>` yet. In edition
/// 2024, `impl Trait` would otherwise borrow `self`, but a method's result must outlive the call.
pub(crate) fn capture_no_lifetimes(ty: &mut Type, generics: &Generics) {
    let types = generics.type_params().map(|parameter| &parameter.ident);
    let names: Vec<_> = types
        .chain(generics.const_params().map(|parameter| &parameter.ident))
        .collect();
    let capturing: TypeImplTrait = parse_quote!(impl Sized + 'static + use<#(#names),*>);
    each_impl_trait(ty, |opaque| {
        if !opaque
            .bounds
            .iter()
            .any(|bound| matches!(bound, TypeParamBound::PreciseCapture(_)))
        {
            opaque
                .bounds
                .extend(capturing.bounds.iter().skip(1).cloned());
        }
    });
}

/// Replaces every lifetime except `'static` with `'_`.
pub(crate) fn with_elided_lifetimes(ty: &Type) -> Type {
    struct Elider;

    impl VisitMut for Elider {
        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            if lifetime.ident != "static" {
                *lifetime = parse_quote!('_);
            }
        }
    }

    let mut ty = ty.clone();
    Elider.visit_type_mut(&mut ty);
    ty
}

/// Replaces `Self` with `self_ty`, so that `ty` can be used outside the `impl`.
pub(crate) fn without_self(ty: &Type, self_ty: &Type) -> Type {
    struct Replacer<'a>(&'a Type);

    impl VisitMut for Replacer<'_> {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            match ty {
                Type::Path(path) if path.qself.is_none() && path.path.is_ident("Self") => {
                    *ty = self.0.clone()
                }
                _ => visit_mut::visit_type_mut(self, ty),
            }
        }
    }

    let mut ty = ty.clone();
    Replacer(self_ty).visit_type_mut(&mut ty);
    ty
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{assert_code, ty};

    #[test]
    fn a_name_is_the_last_path_segment() {
        for (written, expected) in [
            ("std::vec::Vec<u8>", "Vec"),
            ("((String))", "String"),
            ("dyn jaxrs::UriInfo + Send", "UriInfo"),
            ("&str", ""),
            ("(u8, u8)", ""),
        ] {
            assert_eq!(name(&ty(written)), expected, "{written}");
        }
    }

    #[test]
    fn the_invisible_group_from_macro_rules_is_looked_through() {
        let group =
            proc_macro2::Group::new(proc_macro2::Delimiter::None, quote::quote!(Option<u8>));
        let grouped: Type = parse_quote!(#group);
        assert!(matches!(grouped, Type::Group(_)));
        assert_code(inside(&grouped, &["Option"]), "u8");
    }

    #[test]
    fn an_element_is_inside_every_option_and_collection() {
        assert_code(element(&ty("Option<Vec<u32>>")), "u32");
        assert_code(element(&ty("std::collections::BTreeSet<Tag>")), "Tag");
        assert_code(element(&ty("HashMap<String, u8>")), "HashMap<String, u8>");
        assert_code(item(&ty("Option<Vec<u32>>")), "Vec<u32>");
        assert_code(item(&ty("[u8]")), "u8");
        assert!(is_collection(&ty("Option<HashSet<u8>>")));
        assert!(!is_collection(&ty("Option<u8>")));
    }

    #[test]
    fn the_first_argument_skips_lifetimes() {
        assert_code(first_argument(&ty("Cow<'static, str>")), "str");
        assert!(first_argument(&ty("String")).is_none());
    }

    #[test]
    fn a_type_is_generic_if_it_uses_a_parameter_or_self() {
        let generics = parse_quote!(<T, const N: usize>);
        for written in ["Vec<T>", "[u8; N]", "(u8, Self::Id)"] {
            assert!(is_generic(&ty(written), &generics), "{written}");
        }
        assert!(!is_generic(&ty("Vec<Tag>"), &generics));
    }

    #[test]
    fn the_first_borrow_is_found_at_any_depth() {
        for (written, expected) in [
            ("Result<Vec<&str>, &u8>", "&str"),
            ("Page<'a>", "'a"),
            ("&'static [&'a str]", "'a"),
            ("Option<Cow<str>>", "Cow<str>"),
        ] {
            assert_code(first_borrow(&ty(written)), expected);
        }
    }

    #[test]
    fn static_references_and_function_signatures_are_not_borrows() {
        for written in [
            "&'static str",
            "Cow<'static, str>",
            "fn(&str) -> &str",
            "Box<dyn Fn(&str)>",
        ] {
            assert!(first_borrow(&ty(written)).is_none(), "{written}");
        }
    }

    #[test]
    fn impl_trait_captures_only_type_and_const_parameters() {
        let generics = parse_quote!(<'a, T, const N: usize>);
        for (written, expected) in [
            (
                "Option<impl Debug>",
                "Option<impl Debug + 'static + use<T, N>>",
            ),
            ("impl Debug + use<>", "impl Debug + use<>"),
        ] {
            let mut returns = ty(written);
            capture_no_lifetimes(&mut returns, &generics);
            assert_code(returns, expected);
        }
    }

    #[test]
    fn lifetimes_and_self_are_rewritten_for_use_outside_the_impl() {
        assert_code(
            with_elided_lifetimes(&ty("&'a [&'static str]")),
            "&'_ [&'static str]",
        );
        assert_code(
            without_self(&ty("Option<Arc<Self>>"), &ty("Folder<T>")),
            "Option<Arc<Folder<T>>>",
        );
    }
}
