//! Finds a parameter's texts in the request, without building a map of them all.

use std::borrow::Cow;

use http::HeaderName;
use jaxrs_syntax::{PathSegment, percent_decode, percent_decode_lossy};
use smallvec::SmallVec;

use super::ParamDecl;
use crate::context::{ExtendedUriInfo, Form};
use crate::media::{decode_form_text, form_pairs};
use crate::model::ParamSource;
use crate::{Error, RequestContext};

type Values<'a> = SmallVec<[Cow<'a, str>; 1]>;

pub(super) struct Source {
    pub(super) kind: ParamSource,
    pub(super) name: &'static str,
    header: Option<HeaderName>,
    is_encoded: bool,
}

/// Stops at the first value unless all are wanted, so that later ones cannot fail a request.
#[inline]
fn gather<'a>(
    wants_all: bool,
    texts: impl Iterator<Item = Result<Cow<'a, str>, Error>>,
) -> Result<Values<'a>, Error> {
    let mut values = Values::new();
    for text in texts {
        values.push(text?);
        if !wants_all {
            break;
        }
    }
    Ok(values)
}

impl Source {
    pub(super) fn new(decl: &ParamDecl) -> Self {
        let header = decl
            .name
            .parse()
            .ok()
            .filter(|_| decl.source == ParamSource::Header);
        Self {
            kind: decl.source,
            name: decl.name,
            header,
            is_encoded: decl.is_encoded,
        }
    }

    /// The first of the [values](Self::values), if it is in a path or query without escapes.
    pub(super) fn plain_text<'a>(&self, cx: &'a RequestContext) -> Option<&'a str> {
        match self.kind {
            ParamSource::Path if !cx.routing.is_rewritten() => {
                let mut variables = cx.routing.variables();
                let (_, range) = variables.find(|(name, _)| *name == self.name)?;
                cx.routing.bare_path().get(range)
            }
            ParamSource::Query => {
                let query = cx.routing.query()?.as_bytes();
                if query.iter().any(|byte| matches!(byte, b'%' | b'+')) {
                    return None;
                }
                let (_, value) =
                    form_pairs(query).find(|(name, _)| *name == self.name.as_bytes())?;
                str::from_utf8(value).ok()
            }
            _ => None,
        }
    }

    pub(super) fn values<'a>(
        &self,
        cx: &'a RequestContext,
        wants_all: bool,
    ) -> Result<Values<'a>, Error> {
        match self.kind {
            ParamSource::Path => self.path_values(cx, wants_all),
            ParamSource::Query => self.form_values(
                cx.routing.query().unwrap_or_default().as_bytes(),
                None,
                wants_all,
            ),
            ParamSource::Matrix => {
                let matched = cx.routing.matched_length();
                let pairs = cx
                    .routing
                    .segments_over(matched..matched)
                    .flat_map(|segment| segment.split(';').skip(1));
                let pairs = pairs.map(|pair| pair.split_once('=').unwrap_or((pair, "")));
                let named =
                    pairs.filter(|(name, _)| percent_decode_lossy(name, false) == self.name);
                gather(
                    wants_all,
                    named.map(|(_, value)| self.decode_path_text(value)),
                )
            }
            ParamSource::Header => {
                let lines = self
                    .header
                    .iter()
                    .flat_map(|name| cx.headers().get_all(name));
                gather(
                    wants_all,
                    lines.map(|line| self.utf8(line.as_bytes().into())),
                )
            }
            ParamSource::Cookie => gather(
                wants_all,
                cx.cookies()
                    .filter(|(name, _)| *name == self.name)
                    .map(|(_, value)| Ok(value.into())),
            ),
            ParamSource::Form => match cx.body.form() {
                None => Ok(Values::new()),
                Some(Form::UrlEncoded { bytes, charset }) => {
                    self.form_values(bytes, charset.as_deref(), wants_all)
                }
                #[cfg(feature = "multipart")]
                Some(Form::Parts(_)) => {
                    let cause = |error: crate::HttpError| {
                        self.malformed(
                            error
                                .problem()
                                .and_then(crate::Problem::detail)
                                .unwrap_or_default(),
                        )
                    };
                    gather(
                        wants_all,
                        self.files(cx).map(|part| part.text().map_err(cause)),
                    )
                }
            },
        }
    }

    fn path_values<'a>(
        &self,
        cx: &'a RequestContext,
        wants_all: bool,
    ) -> Result<Values<'a>, Error> {
        let path = cx.routing.bare_path();
        let own = cx
            .routing
            .variables()
            .filter(|(name, _)| *name == self.name)
            .map(|(_, range)| &path[range]);
        let values = match cx.routing.is_rewritten() {
            true => gather(wants_all, own.map(|text| self.decode_path_text(text)))?,
            false => gather(wants_all, own.map(|text| Ok(text.into())))?,
        };
        if !values.is_empty() {
            return Ok(values);
        }
        let of_mount = cx
            .routing
            .mount_variables()
            .into_iter()
            .filter(|(name, _)| *name == self.name);
        gather(
            wants_all,
            of_mount.map(|(_, text)| self.decode_path_text(text)),
        )
    }

    fn form_values<'a>(
        &self,
        form: &'a [u8],
        charset: Option<&str>,
        wants_all: bool,
    ) -> Result<Values<'a>, Error> {
        let is_wanted =
            |name: &[u8]| match name.iter().any(|byte| matches!(byte, b'%' | b'+' | 0x80..)) {
                true => decode_form_text(name, charset).is_ok_and(|name| name == self.name),
                false => name == self.name.as_bytes(),
            };
        let decode = |value: &'a [u8]| match self.is_encoded {
            true => self.utf8(value.into()),
            false => decode_form_text(value, charset).map_err(|cause| self.malformed(cause)),
        };
        gather(
            wants_all,
            form_pairs(form)
                .filter(|(name, _)| is_wanted(name))
                .map(|(_, value)| decode(value)),
        )
    }

    fn decode_path_text<'a>(&self, text: &'a str) -> Result<Cow<'a, str>, Error> {
        if self.is_encoded {
            return Ok(text.into());
        }
        self.utf8(percent_decode(text.as_bytes(), false).map_err(|error| self.malformed(error))?)
    }

    fn utf8<'a>(&self, bytes: Cow<'a, [u8]>) -> Result<Cow<'a, str>, Error> {
        crate::util::into_utf8(bytes).ok_or_else(|| self.malformed("it is not UTF-8"))
    }

    /// A variable that spans several segments gives a single `PathSegment` the last of them.
    pub(super) fn segments(&self, cx: &RequestContext, wants_all: bool) -> Vec<PathSegment> {
        let mut segments = match self.is_encoded {
            true => cx.routing.encoded_segments_of(self.name),
            false => cx.routing.segments_of(self.name),
        };
        if wants_all {
            segments
        } else {
            segments.pop().into_iter().collect()
        }
    }

    #[cfg(feature = "multipart")]
    pub(super) fn files<'a>(
        &self,
        cx: &'a RequestContext,
    ) -> impl Iterator<Item = &'a crate::multipart::FilePart> {
        let parts = match cx.body.form() {
            Some(Form::Parts(parts)) => &parts[..],
            _ => &[],
        };
        parts.iter().filter(|part| part.name() == self.name)
    }
}
