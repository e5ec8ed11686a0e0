//! The parts of a response other than its status and entity.

use std::cell::Cell;
use std::mem::swap;
use std::sync::OnceLock;

use http::header::{LINK, LOCATION};
use http::{Extensions, HeaderMap};

use crate::Error;
use crate::link::{Link, LinkTarget};

#[derive(Debug, Default)]
pub(crate) struct Head {
    pub(crate) headers: HeaderMap,
    pub(crate) extensions: Extensions,
    /// `location` and `links` become headers once the request's base URI is known.
    pub(crate) location: Option<LinkTarget>,
    pub(crate) links: Vec<Link>,
    /// Whether the request's preconditions still have to be checked against this response.
    pub(crate) is_conditional: bool,
    /// The first error from a setter.
    pub(crate) error: Option<Error>,
    /// A cache, filled on first use and cleared whenever the head may change.
    targets: OnceLock<Box<Targets>>,
}

/// The response's location and links, both from its headers and from its setters.
#[derive(Debug)]
pub(super) struct Targets {
    pub(super) location: Option<LinkTarget>,
    pub(super) links: Vec<Link>,
}

thread_local! {
    /// An empty head with spare header capacity, left by the last response that this thread sent.
    static SPARE: Cell<Option<Box<Head>>> = const { Cell::new(None) };
}

impl Head {
    #[inline]
    pub(super) fn recycled() -> Box<Self> {
        SPARE
            .try_with(Cell::take)
            .ok()
            .flatten()
            .unwrap_or_default()
    }

    pub(super) fn with(headers: HeaderMap, extensions: Extensions) -> Self {
        Self {
            headers,
            extensions,
            ..Self::default()
        }
    }

    pub(super) fn targets(&self) -> &Targets {
        self.targets.get_or_init(|| {
            let lines = |name| {
                let lines = self.headers.get_all(name).into_iter();
                lines.map(|line| String::from_utf8_lossy(line.as_bytes()))
            };
            let sent = lines(LINK).flat_map(|line| Link::parse_list(&line).unwrap_or_default());
            let location = lines(LOCATION).next().map(|line| line.as_ref().into());
            Box::new(Targets {
                location: self.location.clone().or(location),
                links: sent.chain(self.links.iter().cloned()).collect(),
            })
        })
    }

    #[inline]
    pub(super) fn clear_cached_targets(&mut self) -> &mut Self {
        self.targets.take();
        self
    }

    pub(super) fn duplicate(&self) -> Self {
        Self {
            location: self.location.clone(),
            links: self.links.clone(),
            is_conditional: self.is_conditional,
            error: self.error.as_ref().map(|error| error.to_string().into()),
            ..Self::with(self.headers.clone(), self.extensions.clone())
        }
    }

    /// Builds the `http::Response`, and keeps the emptied head for this thread's next response.
    ///
    /// The kept head takes over the allocation of `spent`, the header map of a finished request. A
    /// steady stream of requests therefore allocates no header maps for its responses.
    #[inline]
    pub(crate) fn around<B>(
        mut self: Box<Self>,
        body: B,
        spent: &mut HeaderMap,
    ) -> http::Response<B> {
        let mut sent = http::Response::new(body);
        swap(sent.headers_mut(), &mut self.headers);
        swap(sent.extensions_mut(), &mut self.extensions);
        if self.is_settled() {
            self.clear_cached_targets();
            spent.clear();
            swap(spent, &mut self.headers);
            // `try_with` fails only while the thread is exiting.
            let _ = SPARE.try_with(|spare| spare.set(Some(self)));
        }
        sent
    }

    /// Whether only headers and extensions are left: no pending link, precondition check or error.
    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.location.is_none()
            && self.links.is_empty()
            && !self.is_conditional
            && self.error.is_none()
    }
}
