//! All of a response but its status and entity.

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
    /// Targets that need the request's base URI before they can be headers.
    pub(crate) location: Option<LinkTarget>,
    pub(crate) links: Vec<Link>,
    /// Whether the request's preconditions are still to be held against it.
    pub(crate) is_conditional: bool,
    /// The first thing that a setter could not do.
    pub(crate) error: Option<Error>,
    /// Made when it is first asked for, and forgotten whenever the head may change.
    targets: OnceLock<Box<Targets>>,
}

/// The location and links, whether they are headers already or not.
#[derive(Debug)]
pub(super) struct Targets {
    pub(super) location: Option<LinkTarget>,
    pub(super) links: Vec<Link>,
}

thread_local! {
    /// An empty head with room for headers, left by the last response that this thread sent.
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
    pub(super) fn for_change(&mut self) -> &mut Self {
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

    /// Makes the response to send, and keeps the emptied head for the next. That one's headers will
    /// take the room of `spent`, a finished request's, so that a steady stream allocates none.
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
            self.for_change();
            spent.clear();
            swap(spent, &mut self.headers);
            // It fails only on a thread that is ending.
            let _ = SPARE.try_with(|spare| spare.set(Some(self)));
        }
        sent
    }

    /// Whether all that it has is in its headers and extensions.
    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.location.is_none()
            && self.links.is_empty()
            && !self.is_conditional
            && self.error.is_none()
    }
}
