//! Parses the marker that says where an argument or a field gets its value, and generates the code
//! that binds it.
//!
//! Binding happens once, in `build()`. The generated code describes the value to core's `Binder`
//! and gets back an extractor, which then reads the value from each request.

use jaxrs_syntax::is_token;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Ident, LitStr, Type, parse_quote_spanned};

use super::rules::Rules;
use super::{DefaultValue, Marker, Markers, ON_ARGUMENTS, docs, parse_options};
use crate::errors::{Errors, refuse};
use crate::output::{call_probe, local, option};
use crate::types;

pub(crate) struct Binding {
    pub(crate) source: Source,
    /// The attribute that names the source.
    pub(crate) marker: Option<Marker>,
    pub(crate) is_validated: bool,
}

pub(crate) enum Source {
    Param(Box<Param>),
    Bean,
    /// `#[context]`. Holds the `state` option: the router's state type, for an axum extractor that
    /// needs it.
    Context(Option<Box<Type>>),
    Principal,
    Inject,
    /// No marker. An unmarked argument is the entity, and an unmarked field starts as its
    /// `Default`.
    Unmarked,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ParamSource {
    Path,
    Query,
    Matrix,
    Header,
    Cookie,
    Form,
}

pub(crate) struct Param {
    pub(crate) source: ParamSource,
    pub(crate) name: LitStr,
    pub(crate) default: Option<DefaultValue>,
    pub(crate) is_encoded: bool,
    pub(crate) is_converted: bool,
    /// The `entity` option: the parameter is a part of a multipart form, and a message body reader
    /// reads it.
    pub(crate) is_entity: bool,
    pub(crate) rules: Rules,
    docs: TokenStream,
}

impl Binding {
    /// Takes the source marker and `#[valid]` out of `markers`. `ident` is the name of the argument
    /// or field, and `attributes` are its remaining attributes.
    pub(crate) fn take(
        markers: &mut Markers,
        ident: Option<&Ident>,
        ty: &Type,
        attributes: &[Attribute],
        errors: &mut Errors,
    ) -> Self {
        let valid = markers.take_flag("valid", errors);
        let marker = markers.take_one(ON_ARGUMENTS, errors, |first, second| {
            format!(
                "a value can have only one source, but this one has both `#[{first}]` and \
                 `#[{second}]`\n\
                 help: take an `Option` from each source, and choose between the two in your code"
            )
        });
        let source = marker.as_ref().map_or(Source::Unmarked, |marker| {
            Source::new(marker, ident, ty, docs(attributes), errors)
        });
        if let (Some(valid), Source::Context(_) | Source::Principal | Source::Inject) =
            (&valid, &source)
        {
            errors.add(
                valid,
                "`#[valid]` applies only to input from the client: the request's \
                               body, a parameter or a `#[bean_param]`\n\
                               help: remove `#[valid]`",
            );
        }
        Self {
            source,
            marker,
            is_validated: valid.is_some(),
        }
    }

    pub(crate) fn param(&self) -> Option<&Param> {
        match &self.source {
            Source::Param(param) => Some(param),
            _ => None,
        }
    }

    pub(crate) fn param_from(&self, source: ParamSource) -> Option<&Param> {
        self.param().filter(|param| param.source == source)
    }

    /// An expression that registers the value with the binder and evaluates to its extractor.
    /// `None` for `#[context]` and unmarked values, which the caller binds itself.
    pub(crate) fn bind(&self, name: &str, ty: &Type) -> Option<TokenStream> {
        let (binder, span) = (local("binder"), types::span(ty));
        match &self.source {
            Source::Param(param) => Some(param.bind(name, ty)),
            Source::Bean => {
                Some(quote_spanned!(span=> #binder.bean::<#ty>(__jaxrs::probe::<#ty>().describe())))
            }
            Source::Inject => Some(quote_spanned!(span=> #binder.inject::<#ty>(#name))),
            Source::Principal => {
                let optional = types::inside(ty, &["Option"]);
                let (property, is_required) = (optional.unwrap_or(ty), optional.is_none());
                Some(
                    quote_spanned!(types::span(property)=> #binder.principal::<#property>(#is_required)),
                )
            }
            Source::Context(_) | Source::Unmarked => None,
        }
    }

    /// An expression that uses `extractor` to get a `#[principal]` of type `ty` from the request
    /// `cx`.
    pub(crate) fn principal(
        ty: &Type,
        is_borrowed: bool,
        extractor: &Ident,
        cx: &TokenStream,
    ) -> TokenStream {
        match (types::inside(ty, &["Option"]), is_borrowed) {
            (Some(_), true) => quote!(#extractor.optional(#cx)),
            (Some(_), false) => quote!(#extractor.optional_clone(#cx)),
            (None, true) => quote!(#extractor.required(#cx)?),
            (None, false) => quote!(#extractor.required_clone(#cx)?),
        }
    }

    /// For `#[valid]`, an expression that creates the validator. Its `pass` method returns a valid
    /// value unchanged.
    pub(crate) fn validator(&self, ty: &Type) -> Option<TokenStream> {
        let binder = local("binder");
        let name = self
            .param()
            .map(|param| param.name.value())
            .unwrap_or_default();
        self.is_validated
            .then(|| quote_spanned!(types::span(ty)=> #binder.validator::<#ty>(#name)))
    }
}

impl Source {
    fn new(
        marker: &Marker,
        ident: Option<&Ident>,
        ty: &Type,
        docs: TokenStream,
        errors: &mut Errors,
    ) -> Self {
        let source = match marker.name {
            "path_param" => ParamSource::Path,
            "query_param" => ParamSource::Query,
            "matrix_param" => ParamSource::Matrix,
            "header_param" => ParamSource::Header,
            "cookie_param" => ParamSource::Cookie,
            "form_param" => ParamSource::Form,
            "context" => return Self::context(marker, errors),
            name => {
                errors.ok(marker.expect_no_arguments());
                return match name {
                    "inject" => Self::Inject,
                    "principal" => Self::Principal,
                    _ => Self::Bean,
                };
            }
        };
        let (mut default, mut is_encoded, mut is_converted) = (None, false, false);
        let (mut value, mut rules, mut is_entity) = (None, Rules::default(), false);
        let arguments = errors.ok(marker.arguments()).unwrap_or_default();
        let mut known = [&["default", "encoded", "convert"][..], &Rules::OPTIONS].concat();
        known.extend((source == ParamSource::Form).then_some("entity"));
        let written = parse_options(arguments, &known, errors, |option| {
            match option.name {
                "encoded" => is_encoded = option.flag()?,
                "convert" => is_converted = option.flag()?,
                "entity" => is_entity = option.flag()?,
                "default" if option.has_value() => value = Some(option.value("20")?),
                "default" => {
                    let span = types::span(types::element(ty));
                    let value = parse_quote_spanned!(span=> ::core::default::Default::default());
                    default = Some(DefaultValue::Typed(value));
                }
                _ => rules.set(&option, ty)?,
            }
            Ok(())
        });
        let is_list = rules.separator.is_some();
        let default = value
            .and_then(|value| errors.ok(DefaultValue::new(value, ty, is_list)))
            .or(default);
        errors.ok(rules.check_order());
        if is_list && is_encoded {
            let message = "an `encoded` parameter cannot have a `separator`, because many clients \
                           percent-encode the separator\n\
                           help: remove `encoded` or `separator`";
            errors.add(marker, message);
        }
        if is_entity && (is_converted || is_encoded) {
            let message = "`convert` and `encoded` do not apply to an `entity` part, which a \
                           message body reader parses\n\
                           help: remove `entity`, or remove `convert` and `encoded`";
            errors.add(marker, message);
        }
        let name = errors
            .ok(param_name(source, marker, written, ident))
            .unwrap_or_else(|| LitStr::new("", marker.span()));
        Self::Param(Box::new(Param {
            source,
            name,
            default,
            is_encoded,
            is_converted,
            is_entity,
            rules,
            docs,
        }))
    }

    fn context(marker: &Marker, errors: &mut Errors) -> Self {
        let mut state = None;
        let arguments = errors.ok(marker.arguments()).unwrap_or_default();
        let name = parse_options(arguments, &["state"], errors, |option| {
            option.value("AppState").map(|ty| state = Some(ty))
        });
        if let Some(name) = name {
            errors.add(
                name,
                "`#[context]` takes no name, because the type selects the value\n\
                              help: remove the name",
            );
        }
        Self::Context(state)
    }
}

/// The parameter's name in the request. It defaults to the Rust name, with `-` for `_` in a header.
fn param_name(
    source: ParamSource,
    marker: &Marker,
    written: Option<LitStr>,
    ident: Option<&Ident>,
) -> syn::Result<LitStr> {
    let name = match (written, ident) {
        (Some(written), _) => written,
        (None, Some(ident)) if source == ParamSource::Header => {
            LitStr::new(&ident.unraw().to_string().replace('_', "-"), ident.span())
        }
        (None, Some(ident)) => LitStr::new(&ident.unraw().to_string(), ident.span()),
        (None, None) => {
            return refuse(
                marker,
                format!(
                    "this parameter has no name\nhelp: write `#[{}(\"name\")]`",
                    marker.name
                ),
            );
        }
    };
    let (text, kind) = (name.value(), marker.name.trim_end_matches("_param"));
    match source {
        _ if text.is_empty() => refuse(name, "a parameter's name cannot be empty"),
        ParamSource::Header | ParamSource::Cookie if !is_token(&text) => refuse(
            name,
            format!(
                "`{text}` is not a valid {kind} name\n\
                 help: use ASCII letters, digits and `-`, with no space or colon"
            ),
        ),
        _ => Ok(name),
    }
}

impl Param {
    fn bind(&self, ident: &str, ty: &Type) -> TokenStream {
        let Self {
            name,
            docs,
            is_encoded,
            ..
        } = self;
        let (binder, arity) = (local("binder"), local("arity"));
        let source = format_ident!("{}", format!("{:?}", self.source));
        let (text, typed) = match &self.default {
            Some(DefaultValue::Text(text)) => (Some(text), None),
            Some(DefaultValue::Typed(value)) => (None, Some(quote!(|| #value))),
            None => (None, None),
        };
        let (text, typed) = (option(text), option(typed));
        let probe_item = |method| {
            call_probe(
                quote!(#arity.item()),
                method,
                types::span(types::element(ty)),
            )
        };
        let parser = if self.is_entity {
            let readable = probe_item("readable");
            quote!(#readable.parser())
        } else if self.is_converted {
            quote!(__jaxrs::Parser::NeedsConverter)
        } else {
            probe_item("parser")
        };
        let (function, rules) = match self.rules.declaration() {
            Some(rules) => {
                let order = probe_item("order");
                let order = option(self.rules.has_bound().then_some(order));
                (quote!(ruled_param), Some(quote!((#rules, #order),)))
            }
            None => (quote!(param), None),
        };
        let ty = ty.to_token_stream();
        quote!({
            let #arity = __jaxrs::probe::<#ty>().arity();
            #binder.#function(
                __jaxrs::ParamDecl { source: __jaxrs::ParamSource::#source, name: #name, ident: #ident, docs: #docs, is_encoded: #is_encoded, default: #text },
                #parser,
                (#arity.item().describe(), #arity.item().shape()),
                #rules
                #arity,
                #typed,
            )
        })
    }

    /// The type that a link function accepts for this parameter. `None` means any `Display` type.
    pub(crate) fn link_type<'a>(&self, ty: &'a Type) -> Option<&'a Type> {
        Some(types::element(ty))
            .filter(|element| !self.is_converted && types::name(element) != "PathSegment")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{headlines, markers, ty};

    fn param(attribute: &str, ident: &str, of: &str) -> (Param, Vec<String>) {
        let mut errors = Errors::default();
        let mut markers = markers(attribute, &mut errors);
        let ident = syn::parse_str(ident).unwrap();
        let binding = Binding::take(&mut markers, Some(&ident), &ty(of), &[], &mut errors);
        let Source::Param(param) = binding.source else {
            panic!("{attribute} is not a parameter");
        };
        (*param, headlines(errors))
    }

    #[test]
    fn a_parameter_is_named_after_its_argument_by_default() {
        for (attribute, ident, source, name) in [
            (
                "#[query_param]",
                "page_size",
                ParamSource::Query,
                "page_size",
            ),
            ("#[matrix_param]", "r#type", ParamSource::Matrix, "type"),
            (
                "#[header_param]",
                "if_match",
                ParamSource::Header,
                "if-match",
            ),
            (
                r#"#[header_param("X_Id")]"#,
                "id",
                ParamSource::Header,
                "X_Id",
            ),
        ] {
            let (param, errors) = param(attribute, ident, "String");
            assert_eq!((param.source, &*param.name.value()), (source, name));
            assert_eq!(errors, [""; 0]);
        }
    }

    #[test]
    fn a_default_list_may_come_before_its_separator() {
        let (param, errors) = param(
            r#"#[query_param(default = "1|2", separator = "|")]"#,
            "ids",
            "Vec<u8>",
        );
        assert_eq!(errors, [""; 0]);
        assert_eq!(param.rules.separator, Some('|'));
        assert!(matches!(param.default, Some(DefaultValue::Text(text)) if text == "1|2"));
    }

    #[test]
    fn bounds_are_compared_as_numbers() {
        let errors = |attribute| param(attribute, "n", "i32").1;
        assert_eq!(errors("#[query_param(min = 9, max = 10)]"), [""; 0]);
        assert_eq!(errors("#[query_param(min = 1, max = 1)]"), [""; 0]);
        assert_eq!(errors("#[query_param(min = LEAST, max = 0)]"), [""; 0]);
        assert_eq!(
            errors("#[query_param(min = -1, max = -2)]"),
            ["`min` is greater than `max`, so no value could pass"]
        );
    }

    #[test]
    fn each_mistake_in_one_attribute_is_reported() {
        let attribute = r#"#[cookie_param("a b", min = 1, separator = ',', entity)]"#;
        assert_eq!(
            param(attribute, "id", "Option<&str>").1,
            [
                "`min` would compare this text alphabetically",
                "a `separator` splits a list, but this parameter holds a single value",
                "unknown option `entity`",
                "`a b` is not a valid cookie name",
            ]
        );
    }
}
