use jaxrs_syntax::MediaType;

/// One representation that a resource can offer: a media type, a language and a content coding.
///
/// Pass a list of variants to [`select_variant`](crate::RequestContext::select_variant) to find the
/// one that suits a request best. A part that is not set suits any request. Selection has three
/// steps:
///
/// - Variants that the client refuses are dropped.
/// - The client's favourites are kept: first by media type (weighted by any `qs` parameter), then
///   by language, charset and coding.
/// - Among those, the variant with the most parts set wins. A tie goes to the one that the client
///   named first, and then to the one offered first.
///
/// A request without `Accept-Encoding` accepts every coding. To send such a client uncompressed
/// content, offer that variant first, with the coding `identity`.
///
/// ```
/// use jaxrs::headers::Variant;
///
/// let offers = ["en", "de"].map(|language| Variant::new().with_language(language));
/// assert_eq!(offers[1].language(), Some("de"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Variant {
    media_type: Option<MediaType>,
    language: Option<String>,
    encoding: Option<String>,
}

impl Variant {
    /// Creates a variant with no part set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Returns every combination of these values, for
    /// [`select_variant`](crate::RequestContext::select_variant). An empty list leaves its part
    /// unset. The first variant has the first value of each list.
    ///
    /// ```
    /// use jaxrs::MediaType;
    /// use jaxrs::headers::Variant;
    ///
    /// let types = [MediaType::APPLICATION_JSON, MediaType::TEXT_PLAIN];
    /// assert_eq!(Variant::combinations(&types, &["en", "de", "fr"], &[]).len(), 6);
    /// ```
    #[doc(alias = "VariantListBuilder")]
    pub fn combinations(
        media_types: &[MediaType],
        languages: &[&str],
        encodings: &[&str],
    ) -> Vec<Self> {
        fn or_open<T>(values: &[T]) -> impl Iterator<Item = Option<&T>> {
            let open = values.is_empty().then_some(None);
            values.iter().map(Some).chain(open)
        }
        let mut variants = Vec::new();
        for media_type in or_open(media_types) {
            for language in or_open(languages) {
                variants.extend(or_open(encodings).map(|encoding| Self {
                    media_type: media_type.cloned(),
                    language: language.map(ToString::to_string),
                    encoding: encoding.map(ToString::to_string),
                }));
            }
        }
        variants
    }

    /// Sets the media type, which is matched against `Accept`. Its charset, if it has one, is
    /// matched against `Accept-Charset`.
    pub fn with_media_type(mut self, media_type: impl Into<MediaType>) -> Self {
        self.media_type = Some(media_type.into());
        self
    }

    /// Sets the language tag, such as `en-GB`, which suits a client that accepts `en-GB` or `en`.
    pub fn with_language(mut self, language: impl Into<String>) -> Self {
        self.language = Some(language.into());
        self
    }

    /// Sets the content coding, such as `gzip`, to be matched against `Accept-Encoding`.
    pub fn with_encoding(mut self, encoding: impl Into<String>) -> Self {
        self.encoding = Some(encoding.into());
        self
    }

    /// The media type, if set.
    #[doc(alias = "getMediaType")]
    pub fn media_type(&self) -> Option<&MediaType> {
        self.media_type.as_ref()
    }

    /// The language tag, if set.
    #[doc(alias = "getLanguage")]
    pub fn language(&self) -> Option<&str> {
        self.language.as_deref()
    }

    /// The content coding, if set.
    #[doc(alias = "getEncoding")]
    pub fn encoding(&self) -> Option<&str> {
        self.encoding.as_deref()
    }
}
