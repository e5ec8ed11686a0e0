use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderName, HeaderValue};

use super::{FilePart, TempFile};
use crate::Entity;

/// A `multipart/form-data` body to send, in a response or in a client's request.
///
/// A part can hold any entity, which is serialised by the writer for the part's media type. Files
/// and streams are sent in constant memory.
///
/// ```
/// use jaxrs::Entity;
/// use jaxrs::multipart::{FormData, NewPart};
///
/// let form = FormData::new()
///     .field("title", "Minutes")
///     .field("pages", Entity::serde([1, 2]))
///     .part(NewPart::new("table", "a,b\n").file_name("table.csv").content_type("text/csv"));
/// ```
#[doc(alias = "FormDataMultiPart")]
#[derive(Debug, Default)]
#[must_use]
pub struct FormData {
    pub(crate) parts: Vec<NewPart>,
}

impl FormData {
    /// A form with no parts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a part that has no file name, in its entity's default media type.
    pub fn field(self, name: impl Into<String>, entity: impl Into<Entity>) -> Self {
        self.part(NewPart::new(name, entity))
    }

    /// Adds a part. Parts are sent in order, and may share a name.
    pub fn part(mut self, part: impl Into<NewPart>) -> Self {
        self.parts.push(part.into());
        self
    }
}

impl<P: Into<NewPart>> FromIterator<P> for FormData {
    fn from_iter<I: IntoIterator<Item = P>>(parts: I) -> Self {
        parts.into_iter().fold(Self::new(), Self::part)
    }
}

/// One part of a [`FormData`]. To forward an upload, convert its [`FilePart`] or [`TempFile`] into
/// a `NewPart`.
#[doc(alias = "EntityPart", alias = "FormDataBodyPart")]
#[derive(Debug)]
#[must_use]
pub struct NewPart {
    pub(crate) name: String,
    pub(crate) file_name: Option<String>,
    pub(crate) media_type: Option<String>,
    pub(crate) headers: HeaderMap,
    pub(crate) entity: Entity,
}

impl NewPart {
    /// A part for the form field `name`.
    pub fn new(name: impl Into<String>, entity: impl Into<Entity>) -> Self {
        Self {
            name: name.into(),
            file_name: None,
            media_type: None,
            headers: HeaderMap::new(),
            entity: entity.into(),
        }
    }

    /// Sets the file name. Most servers treat a part as a file only if it has a file name.
    pub fn file_name(mut self, file_name: impl Into<String>) -> Self {
        self.file_name = Some(file_name.into());
        self
    }

    /// Sets the part's media type, which selects the writer. If the media type is malformed,
    /// writing the whole form fails.
    #[doc(alias = "mediaType")]
    pub fn content_type(mut self, media_type: impl AsRef<str>) -> Self {
        self.media_type = Some(media_type.as_ref().to_owned());
        self
    }

    /// Adds a header. `Content-Disposition` cannot be set here: it is always made from the field
    /// name and the file name.
    pub fn header(mut self, name: HeaderName, value: HeaderValue) -> Self {
        if name == CONTENT_TYPE {
            return self.content_type(String::from_utf8_lossy(value.as_bytes()));
        }
        self.headers.append(name, value);
        self
    }
}

/// Keeps the field name, the file name, the media type and the content.
impl From<FilePart> for NewPart {
    fn from(part: FilePart) -> Self {
        Self {
            file_name: part.file_name().map(String::from),
            ..Self::new(part.name(), part.bytes().clone()).content_type(part.media_type())
        }
    }
}

/// Keeps the field name, the file name, the media type and the content. A file that was a whole
/// body has no field name, so its part is called `file`.
impl From<TempFile> for NewPart {
    fn from(file: TempFile) -> Self {
        let name = file.name().unwrap_or("file");
        Self {
            file_name: file.file_name().map(String::from),
            ..Self::new(name, file.clone()).content_type(file.media_type())
        }
    }
}
