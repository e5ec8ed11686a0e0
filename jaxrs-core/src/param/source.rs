//! Finds a parameter's texts in the request, without building a map of them all.

use std::borrow::Cow;

use http::HeaderName;
use http::header::{COOKIE, SET_COOKIE};
use jaxrs_syntax::{PathSegment, percent_decode, percent_decode_lossy};

use super::{ParamDecl, header};
use crate::context::{ExtendedUriInfo, Form};
use crate::media::{decode_form_text, form_pairs};
use crate::model::ParamSource;
use crate::util::into_utf8;
use crate::{Error, RequestContext};

/// A callback that receives each text. The text is borrowed from the request unless it had to be
/// decoded.
type Take<'a> = &'a mut dyn FnMut(&str) -> Result<(), Error>;

/// Where in the request a parameter is found.
pub(super) struct Source {
    pub(super) kind: ParamSource,
    pub(super) name: &'static str,
    pub(super) is_repeated: bool,
    header: Option<HeaderName>,
    is_encoded: bool,
    /// Whether the name can appear in a form without escapes.
    is_name_plain: bool,
    find: fn(&Self, &RequestContext, Take<'_>) -> Result<(), Error>,
}

/// Whether a name in a form needs no decoding.
fn is_plain(name: &[u8]) -> bool {
    !name.iter().any(|byte| matches!(byte, b'%' | b'+' | 0x80..))
}

impl Source {
    pub(super) fn new(decl: &ParamDecl, is_repeated: bool) -> Self {
        let header = decl.name.parse().ok();
        Self {
            kind: decl.source,
            name: decl.name,
            is_repeated,
            header: header.filter(|_| decl.source == ParamSource::Header),
            is_encoded: decl.is_encoded,
            is_name_plain: is_plain(decl.name.as_bytes()),
            find: match decl.source {
                ParamSource::Path => Self::in_path,
                ParamSource::Query => Self::in_query,
                ParamSource::Matrix => Self::in_matrix,
                ParamSource::Header => Self::in_headers,
                ParamSource::Cookie => Self::in_cookies,
                ParamSource::Form => Self::in_form,
            },
        }
    }

    /// Whether commas may join several values on one line. In cookies they never do.
    pub(super) fn is_header_list(&self) -> bool {
        let is_list = |name: &HeaderName| name != COOKIE && name != SET_COOKIE;
        self.is_repeated && self.header.as_ref().is_some_and(is_list)
    }

    /// Gives `take` every text of a repeated parameter, and only the first of any other.
    #[inline]
    pub(super) fn each_text(&self, cx: &RequestContext, take: Take<'_>) -> Result<(), Error> {
        (self.find)(self, cx, take)
    }

    /// All of `values` for a repeated parameter, and otherwise the first. The rest are not even
    /// decoded, so they cannot fail the request.
    pub(super) fn wanted<I: Iterator>(&self, values: I) -> std::iter::Take<I> {
        values.take(if self.is_repeated { usize::MAX } else { 1 })
    }

    /// Finds path variables. If several templates use the name, the innermost comes first.
    fn in_path(&self, cx: &RequestContext, take: Take<'_>) -> Result<(), Error> {
        let mut is_found = false;
        for (name, range) in cx.routing.variables() {
            if name != self.name {
                continue;
            }
            let text = &cx.routing.bare_path()[range];
            match cx.routing.is_rewritten() {
                true => take(&self.decode_path_text(text)?)?,
                false => take(text)?,
            }
            if !self.is_repeated {
                return Ok(());
            }
            is_found = true;
        }
        match is_found {
            true => Ok(()),
            false => self.in_mount(cx, take),
        }
    }

    #[inline(never)]
    fn in_mount(&self, cx: &RequestContext, take: Take<'_>) -> Result<(), Error> {
        let variables = cx.routing.mount_variables().into_iter();
        self.wanted(variables.filter(|(name, _)| *name == self.name))
            .try_for_each(|(_, text)| take(&self.decode_path_text(text)?))
    }

    fn in_query(&self, cx: &RequestContext, take: Take<'_>) -> Result<(), Error> {
        let query = cx.routing.query().unwrap_or_default();
        self.in_pairs(query.as_bytes(), None, take)
    }

    fn in_pairs(&self, form: &[u8], charset: Option<&str>, take: Take<'_>) -> Result<(), Error> {
        let is_wanted = |name: &[u8]| {
            (self.is_name_plain && name == self.name.as_bytes())
                || (!is_plain(name)
                    && decode_form_text(name, charset).is_ok_and(|name| name == self.name))
        };
        for (_, value) in form_pairs(form).filter(|(name, _)| is_wanted(name)) {
            take(&match self.is_encoded {
                true => self.utf8(value.into())?,
                false => decode_form_text(value, charset).map_err(|cause| self.malformed(cause))?,
            })?;
            if !self.is_repeated {
                break;
            }
        }
        Ok(())
    }

    fn in_matrix(&self, cx: &RequestContext, take: Take<'_>) -> Result<(), Error> {
        let matched = cx.routing.matched_length();
        let pairs = cx
            .routing
            .segments_over(matched..matched)
            .flat_map(|segment| segment.split(';').skip(1))
            .map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        self.wanted(pairs.filter(|(name, _)| percent_decode_lossy(name, false) == self.name))
            .try_for_each(|(_, value)| take(&self.decode_path_text(value)?))
    }

    fn in_headers(&self, cx: &RequestContext, take: Take<'_>) -> Result<(), Error> {
        let Some(name) = &self.header else {
            return Ok(());
        };
        self.wanted(cx.headers().get_all(name).iter())
            .try_for_each(|line| take(&header::text(line.as_bytes())))
    }

    fn in_cookies(&self, cx: &RequestContext, take: Take<'_>) -> Result<(), Error> {
        self.wanted(header::cookie_values(cx.headers(), self.name))
            .try_for_each(|value| take(&header::text(value)))
    }

    fn in_form(&self, cx: &RequestContext, take: Take<'_>) -> Result<(), Error> {
        match cx.body.form() {
            None => Ok(()),
            Some(Form::UrlEncoded { bytes, charset }) => {
                self.in_pairs(bytes, charset.as_deref(), take)
            }
            #[cfg(feature = "multipart")]
            Some(Form::Parts(parts)) => self.wanted(parts.named(self.name)).try_for_each(|part| {
                take(&part.text().map_err(|error| {
                    let cause = error.problem().and_then(crate::Problem::detail);
                    self.malformed(cause.unwrap_or_default())
                })?)
            }),
        }
    }

    fn decode_path_text<'a>(&self, text: &'a str) -> Result<Cow<'a, str>, Error> {
        if self.is_encoded {
            return Ok(text.into());
        }
        self.utf8(percent_decode(text.as_bytes(), false).map_err(|error| self.malformed(error))?)
    }

    fn utf8<'a>(&self, bytes: Cow<'a, [u8]>) -> Result<Cow<'a, str>, Error> {
        into_utf8(bytes).ok_or_else(|| self.malformed("it is not UTF-8"))
    }

    /// The path segments that the variable matched. If it spans several and the parameter is a
    /// single `PathSegment`, that gets the last.
    pub(super) fn segments(&self, cx: &RequestContext) -> Vec<PathSegment> {
        let mut segments = match self.is_encoded {
            true => cx.routing.encoded_segments_of(self.name),
            false => cx.routing.segments_of(self.name),
        };
        match self.is_repeated {
            true => segments,
            false => segments.pop().into_iter().collect(),
        }
    }
}
