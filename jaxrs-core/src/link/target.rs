use jaxrs_syntax::UriReference;

use super::{LinkBase, LinkError, LinkPath, Linkable, Ref};

/// The target of a `Location` header or a [`Link`](super::Link): a typed link, or a URI given as
/// text.
///
/// Text is never treated as a template. Existing percent-escapes are kept, and characters that are
/// not allowed in a URI are encoded.
#[derive(Clone, Debug)]
pub struct LinkTarget(LinkPath);

impl LinkTarget {
    /// The target as a URI. A typed link becomes a path from the application's root.
    pub fn to_uri(&self) -> Result<UriReference, LinkError> {
        self.render(None)
    }

    /// A typed link becomes absolute under `base`; text stays as it was given.
    pub(crate) fn render(&self, base: Option<LinkBase<'_>>) -> Result<UriReference, LinkError> {
        self.0.render(base)
    }

    /// Like [`render`](Self::render), but relative text is resolved against `base` too.
    pub(crate) fn to_absolute(&self, base: LinkBase<'_>) -> Result<UriReference, LinkError> {
        let uri = self.render(Some(base))?;
        Ok(if self.0.is_parsed() {
            base.uri.resolve(&uri)
        } else {
            uri
        })
    }
}

/// Two targets are equal if [`to_uri`](LinkTarget::to_uri) gives the same result for both.
impl PartialEq for LinkTarget {
    fn eq(&self, other: &Self) -> bool {
        self.to_uri() == other.to_uri() && self.0.unparsable_text() == other.0.unparsable_text()
    }
}

impl Eq for LinkTarget {}

impl<T: Linkable> From<&Ref<T>> for LinkTarget {
    fn from(link: &Ref<T>) -> Self {
        Self(link.as_path().clone())
    }
}

impl<T: Linkable> From<Ref<T>> for LinkTarget {
    fn from(link: Ref<T>) -> Self {
        Self(link.into_path())
    }
}

impl From<UriReference> for LinkTarget {
    fn from(uri: UriReference) -> Self {
        Self(LinkPath::parsed(uri))
    }
}

impl From<&str> for LinkTarget {
    fn from(text: &str) -> Self {
        let unparsable = |error| Self(LinkPath::unparsable(text.to_owned(), error));
        UriReference::from_lenient(text).map_or_else(unparsable, Self::from)
    }
}

impl From<&String> for LinkTarget {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for LinkTarget {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}
