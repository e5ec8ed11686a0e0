//! Splits queries and paths into their parts. Text is split first and then decoded, exactly once.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use super::{UriComponent, UriError};
use crate::MultiMap;

/// Chooses which parts are percent-decoded when a query or a path is split.
///
/// The text of a path segment counts as a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Decode {
    /// Names and values.
    #[default]
    All,
    /// Names only, which is what JAX-RS means by `decode = false`.
    Names,
    /// Values only.
    Values,
    /// Neither.
    Nothing,
}

impl Decode {
    fn names(self) -> bool {
        matches!(self, Self::All | Self::Names)
    }

    fn values(self) -> bool {
        matches!(self, Self::All | Self::Values)
    }
}

impl UriComponent {
    /// Splits a query, given without its `?`, into parameters. `+` decodes to a space.
    ///
    /// A parameter without `=` has an empty value, and one without a name is skipped.
    ///
    /// ```
    /// # use jaxrs_syntax::{Decode, UriComponent};
    /// let query = UriComponent::decode_query("tag=a+b&tag=c%26d&all", Decode::All)?;
    /// assert_eq!(query.get_all("tag"), ["a b", "c&d"]);
    /// assert_eq!(query.get("all"), Some(""));
    /// # Ok::<(), jaxrs_syntax::UriError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if a part that is to be decoded holds a malformed escape.
    #[doc(alias = "decodeQuery")]
    pub fn decode_query(query: &str, decode: Decode) -> Result<MultiMap, UriError> {
        Self::QueryParam.decode_pairs(query.split('&'), decode)
    }

    /// Parses the matrix parameters of one path segment, which follow its first `;`.
    ///
    /// # Errors
    ///
    /// Fails if a part that is to be decoded holds a malformed escape.
    #[doc(alias = "decodeMatrix")]
    pub fn decode_matrix(segment: &str, decode: Decode) -> Result<MultiMap, UriError> {
        Self::MatrixParam.decode_pairs(segment.split(';').skip(1), decode)
    }

    /// Splits a path at every `/`, so that `/a/` has the three segments `""`, `"a"` and `""`.
    ///
    /// # Errors
    ///
    /// Fails if a part that is to be decoded holds a malformed escape.
    #[doc(alias = "decodePath", alias = "decodePathSegment")]
    pub fn decode_path(path: &str, decode: Decode) -> Result<Vec<PathSegment>, UriError> {
        path.split('/')
            .map(|segment| PathSegment::parse(segment, decode))
            .collect()
    }

    fn decode_pairs<'a>(
        self,
        pairs: impl Iterator<Item = &'a str>,
        decode: Decode,
    ) -> Result<MultiMap, UriError> {
        pairs
            .map(|pair| pair.split_once('=').unwrap_or((pair, "")))
            .filter(|(name, _)| !name.is_empty())
            .map(|(name, value)| {
                Ok((
                    self.decode_if(decode.names(), name)?,
                    self.decode_if(decode.values(), value)?,
                ))
            })
            .collect()
    }

    fn decode_if(self, wanted: bool, text: &str) -> Result<Cow<'_, str>, UriError> {
        if wanted {
            self.decode(text)
        } else {
            Ok(Cow::Borrowed(text))
        }
    }

    fn restore(self, was_decoded: bool, text: &str) -> Cow<'_, str> {
        if was_decoded {
            self.encode(text)
        } else {
            Cow::Borrowed(text)
        }
    }
}

/// One segment of a path, with its matrix parameters.
///
/// Parsing decodes it, and `Display` encodes it again.
///
/// ```
/// # use jaxrs_syntax::PathSegment;
/// let segment: PathSegment = "used%20cars;colour=red".parse()?;
/// assert_eq!(segment.path(), "used cars");
/// assert_eq!(segment.matrix_parameters().get("colour"), Some("red"));
/// # Ok::<(), jaxrs_syntax::UriError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PathSegment {
    path: String,
    matrix: MultiMap,
    /// Which parts have been decoded, and so must be encoded again by `Display`.
    decoded: Decode,
}

impl PathSegment {
    /// Makes a segment from its parts. `decoded` says which of them have already been decoded.
    #[doc(hidden)]
    pub fn from_parts(path: String, matrix: MultiMap, decoded: Decode) -> Self {
        Self {
            path,
            matrix,
            decoded,
        }
    }

    fn parse(segment: &str, decode: Decode) -> Result<Self, UriError> {
        let path = segment.split_once(';').map_or(segment, |(path, _)| path);
        Ok(Self {
            path: UriComponent::PathSegment
                .decode_if(decode.values(), path)?
                .into_owned(),
            matrix: UriComponent::decode_matrix(segment, decode)?,
            decoded: decode,
        })
    }

    /// The text before the first `;`.
    #[doc(alias = "getPath")]
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The parameters after the first `;`.
    #[doc(alias = "getMatrixParameters")]
    pub fn matrix_parameters(&self) -> &MultiMap {
        &self.matrix
    }
}

impl FromStr for PathSegment {
    type Err = UriError;

    fn from_str(segment: &str) -> Result<Self, UriError> {
        if segment.contains('/') {
            return Err(UriError::new("'/' is not allowed in a path segment"));
        }
        Self::parse(segment, Decode::All)
    }
}

impl fmt::Display for PathSegment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&UriComponent::PathSegment.restore(self.decoded.values(), &self.path))?;
        for (name, values) in self.matrix.iter() {
            let name = UriComponent::MatrixParam.restore(self.decoded.names(), name);
            for value in values {
                match UriComponent::MatrixParam.restore(self.decoded.values(), value) {
                    value if value.is_empty() => write!(f, ";{name}")?,
                    value => write!(f, ";{name}={value}")?,
                }
            }
        }
        Ok(())
    }
}
