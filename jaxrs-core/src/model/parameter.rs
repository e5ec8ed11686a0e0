use std::fmt;

use jaxrs_syntax::MediaType;

use super::TypeModel;
use crate::EntityType;

/// The part of a request that a parameter comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ParamSource {
    /// A variable of a path template.
    Path,
    /// The query.
    Query,
    /// The matrix parameters of the last matched segment.
    Matrix,
    /// A header.
    Header,
    /// A cookie.
    Cookie,
    /// A field of a form in the body.
    Form,
}

/// The name in lower case: `query`.
impl fmt::Display for ParamSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Path => "path",
            Self::Query => "query",
            Self::Matrix => "matrix",
            Self::Header => "header",
            Self::Cookie => "cookie",
            Self::Form => "form",
        })
    }
}

/// A parameter of a method, or a field of a resource or a bean.
#[doc(alias = "Parameter")]
#[derive(Clone, Debug)]
pub struct ParamModel {
    pub(crate) source: ParamSource,
    pub(crate) name: &'static str,
    pub(crate) ident: &'static str,
    pub(crate) bean: Option<TypeModel>,
    pub(crate) docs: String,
    pub(crate) value_type: TypeModel,
    pub(crate) default: Option<&'static str>,
    pub(crate) is_required: bool,
    pub(crate) is_repeated: bool,
    pub(crate) is_encoded: bool,
    pub(crate) is_file: bool,
    pub(crate) is_spooled: bool,
    pub(crate) entity_type: Option<EntityType>,
    pub(crate) media_types: Vec<MediaType>,
    pub(crate) is_converted: bool,
    pub(crate) rules: ParamRules,
    pub(crate) variants: Vec<&'static str>,
    pub(crate) refused_names: Vec<String>,
}

/// The validation rules in a parameter's attribute. `min` and `max` are in the text form that a
/// client would send.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct ParamRules {
    pub min: Option<String>,
    pub max: Option<String>,
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
    pub pattern: Option<&'static str>,
    pub separator: Option<char>,
}

// The hidden methods are for jaxrs-openapi, and are not public API.
impl ParamModel {
    /// Where it comes from.
    pub fn source(&self) -> ParamSource {
        self.source
    }

    /// Its name in the request.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// If the parameter is a field of a bean: the innermost such bean, and the field's name.
    pub fn bean_field(&self) -> Option<(TypeModel, &'static str)> {
        Some((self.bean?, self.ident.trim_start_matches("r#")))
    }

    /// Its doc comment.
    pub fn docs(&self) -> &str {
        &self.docs
    }

    /// The type of one value, without any `Option` or collection around it.
    pub fn value_type(&self) -> TypeModel {
        self.value_type
    }

    /// The default value, in the text form that a client would send. `None` unless the default was
    /// written as a literal.
    pub fn default(&self) -> Option<&'static str> {
        self.default
    }

    /// Whether a request without it is refused.
    pub fn is_required(&self) -> bool {
        self.is_required
    }

    /// Whether the parameter is a collection, which takes every value of its name.
    pub fn is_repeated(&self) -> bool {
        self.is_repeated
    }

    /// Whether the value is left percent-encoded.
    pub fn is_encoded(&self) -> bool {
        self.is_encoded
    }

    /// The names that its type's schema lists, but that its `FromStr` refuses.
    #[doc(hidden)]
    pub fn refused_names(&self) -> &[String] {
        &self.refused_names
    }

    /// Whether it is an uploaded file.
    pub fn is_file(&self) -> bool {
        self.is_file
    }

    /// For a `#[form_param(entity)]`, the type that a reader parses the part into.
    #[doc(hidden)]
    pub fn entity_type(&self) -> Option<EntityType> {
        self.entity_type
    }

    /// For a `#[form_param(entity)]`, the media types that its part can have.
    #[doc(hidden)]
    pub fn media_types(&self) -> &[MediaType] {
        &self.media_types
    }

    /// Whether a `ParamConverter` parses the parameter. If so, its text form may differ from its
    /// type's usual one.
    pub fn is_converted(&self) -> bool {
        self.is_converted
    }

    /// The minimum value, in the text form that a client would send.
    #[doc(hidden)]
    pub fn min(&self) -> Option<&str> {
        self.rules.min.as_deref()
    }

    /// The maximum value, in the text form that a client would send.
    #[doc(hidden)]
    pub fn max(&self) -> Option<&str> {
        self.rules.max.as_deref()
    }

    /// The minimum number of characters, or of values if the parameter [is
    /// repeated](Self::is_repeated).
    #[doc(hidden)]
    pub fn min_length(&self) -> Option<usize> {
        self.rules.min_length
    }

    /// The maximum number of characters, or of values if the parameter [is
    /// repeated](Self::is_repeated).
    #[doc(hidden)]
    pub fn max_length(&self) -> Option<usize> {
        self.rules.max_length
    }

    /// The regex that the whole text of each value has to match.
    #[doc(hidden)]
    pub fn pattern(&self) -> Option<&'static str> {
        self.rules.pattern
    }

    /// The character at which the parameter's text is split into several values.
    #[doc(hidden)]
    pub fn separator(&self) -> Option<char> {
        self.rules.separator
    }

    /// If the type is an enum that serde parses, the variant names that it accepts, including
    /// aliases.
    #[doc(hidden)]
    pub fn variants(&self) -> &[&'static str] {
        &self.variants
    }
}
