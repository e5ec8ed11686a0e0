//! Media types that differ only in a parameter, such as `;v=1` and `;v=2`.
//!
//! JAX-RS matches by type and subtype, and so does jaxrs unless the methods of one verb and path
//! declare such rivals. Then a request gets the rival that its own parameters come closest to.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use jaxrs_syntax::{MediaRange, MediaType};

use crate::media::{Accept, Agreement};

/// The declared types that share their essence with a different one.
pub(super) struct Rivals(Vec<MediaType>);

/// The parameters in which two types agree, then those that only the declared one has.
type Closeness = (usize, Reverse<usize>);

impl Rivals {
    pub(super) fn among<'a>(declared: impl Iterator<Item = &'a MediaType> + Clone) -> Self {
        let has_rival = |one: &&MediaType| {
            let mut others = declared.clone();
            others.any(|other| {
                one.essence() == other.essence() && one.selectors() != other.selectors()
            })
        };
        Self(declared.clone().filter(has_rival).cloned().collect())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// How a message names a type: with its parameters, if they matter.
    pub(super) fn name(&self, media_type: &MediaType) -> String {
        match self.of(media_type).next() {
            Some(_) => media_type.routing_key(),
            None => media_type.essence().to_owned(),
        }
    }

    pub(super) fn names<'a>(&self, types: impl Iterator<Item = &'a MediaType>) -> BTreeSet<String> {
        types.map(|one| self.name(one)).collect()
    }

    /// Whether the parameters of a client's type let it stand for `declared`.
    pub(super) fn allow(&self, asked: &MediaType, declared: &MediaType) -> bool {
        let mut rivals = self.of(declared).peekable();
        if rivals.peek().is_none() || !asked.is_concrete() {
            return true;
        }
        let own = closeness(asked, declared);
        own.is_some() && rivals.all(|rival| closeness(asked, rival) <= own)
    }

    /// Like [`Accept::agree`], by the ranges that may stand for `offer`. As in RFC 9110 §12.5.1,
    /// one that names more of its parameters overrides one that names fewer.
    pub(super) fn agree<'a>(
        &self,
        accept: &Accept<'a>,
        offer: &MediaType,
        qs: u16,
    ) -> Option<Agreement<'a>> {
        if self.of(offer).next().is_none() {
            return accept.agree(offer, qs);
        }
        let named = |range: &MediaRange<'_>| {
            let asked = range.is_compatible(offer).then(|| range.to_media_type())?;
            match asked.is_concrete() {
                true if self.allow(&asked, offer) => Some(closeness(&asked, offer)?.0),
                true => None,
                false => Some(0),
            }
        };
        let most = accept.ranges().iter().filter_map(named).max()?;
        accept.agree_by(offer, qs, |range| named(range) == Some(most))
    }

    fn of<'a>(&'a self, media_type: &'a MediaType) -> impl Iterator<Item = &'a MediaType> {
        self.0
            .iter()
            .filter(|one| one.essence() == media_type.essence())
    }
}

/// `None` if the two give one parameter different values.
fn closeness(asked: &MediaType, declared: &MediaType) -> Option<Closeness> {
    let (mut agreed, mut unasked) = (0, 0);
    for (name, value) in declared.selectors() {
        match asked.parameter(name) {
            Some(wanted) if wanted == value => agreed += 1,
            Some(_) => return None,
            None => unasked += 1,
        }
    }
    Some((agreed, Reverse(unasked)))
}
