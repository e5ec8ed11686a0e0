//! Media types that differ only in a parameter, such as `;v=1` and `;v=2`. Here they are called
//! rivals.
//!
//! JAX-RS matches by type and subtype alone. So does jaxrs, unless the methods for one path and
//! HTTP method declare rivals. A request then gets the rival whose parameters are closest to its
//! own.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use jaxrs_syntax::{MediaRange, MediaType};

use crate::media::{Accept, Agreement};

/// The declared types that have the same type and subtype as another, but different parameters.
pub(super) struct Rivals(Vec<MediaType>);

/// How close a declared type is to a requested one: the number of parameters on which they agree,
/// then the number that only the declared type has (fewer is closer).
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

    /// The type's name for an error message. It includes the parameters only if the type has
    /// rivals.
    pub(super) fn name(&self, media_type: &MediaType) -> String {
        match self.of(media_type).next() {
            Some(_) => media_type.routing_key(),
            None => media_type.essence().to_owned(),
        }
    }

    pub(super) fn names<'a>(&self, types: impl Iterator<Item = &'a MediaType>) -> BTreeSet<String> {
        types.map(|one| self.name(one)).collect()
    }

    /// Whether the client's type `asked` may select `declared`: their parameters do not conflict,
    /// and no rival is closer.
    pub(super) fn allow(&self, asked: &MediaType, declared: &MediaType) -> bool {
        let mut rivals = self.of(declared).peekable();
        if rivals.peek().is_none() || !asked.is_concrete() {
            return true;
        }
        let own = closeness(asked, declared);
        own.is_some() && rivals.all(|rival| closeness(asked, rival) <= own)
    }

    /// Like [`Accept::agree`], but uses only the ranges that may select `offer`. As in RFC 9110
    /// §12.5.1, a range that names more of the offer's parameters overrides a range that names
    /// fewer.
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

/// `None` if the two types have different values for the same parameter.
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
