//! Chooses among several readers, or several writers, for an entity (JAX-RS §4.2).

use std::cmp::Reverse;

use jaxrs_syntax::MediaType;
use smallvec::SmallVec;

use crate::EntityType;
use crate::entity::Kind;
use crate::model::ProviderModel;

/// What ranking needs to know of a reader or a writer.
pub(crate) trait Worker {
    fn model(&self) -> &ProviderModel;

    /// Its `Entity` type.
    fn serves(&self) -> EntityType;

    fn media_types(&self) -> &[(MediaType, u16)];
}

/// Readers or writers, presorted by every criterion that does not depend on the media type.
pub(crate) struct Ranking<W> {
    /// The user's workers in priority order, then the built-in ones.
    all: Vec<W>,
    /// For each kind of entity, the workers that may serve it, best tier first.
    by_kind: [Vec<Candidate>; Kind::ALL.len()],
}

struct Candidate {
    index: usize,
    reach: Reach,
    /// Lower is better: a user's worker beats a built-in one, and then a worker for fewer types
    /// beats a worker for more.
    tier: (bool, u8),
    /// The worker's media types, most specific first.
    media_types: Vec<MediaType>,
}

/// Which entities of one kind a worker serves.
#[derive(Clone, Copy)]
enum Reach {
    All,
    SerdeTypes,
    Only(EntityType),
}

impl<W: Worker> Ranking<W> {
    pub(crate) fn new(all: Vec<W>) -> Self {
        let by_kind = Kind::ALL.map(|kind| {
            let workers = all.iter().enumerate();
            let mut candidates: Vec<Candidate> = workers
                .filter_map(|(index, worker)| Candidate::new(index, worker, kind))
                .collect();
            candidates.sort_by_key(|candidate| candidate.tier);
            candidates
        });
        Self { all, by_kind }
    }

    #[inline]
    fn candidates(&self, wanted: EntityType) -> impl Iterator<Item = &Candidate> {
        let of_kind = self.by_kind[wanted.kind() as usize].iter();
        of_kind.filter(move |candidate| match candidate.reach {
            Reach::All => true,
            Reach::SerdeTypes => wanted.has_serde(),
            Reach::Only(served) => served == wanted,
        })
    }

    /// The worker for `wanted`, if there is exactly one.
    #[inline]
    pub(super) fn only(&self, wanted: EntityType) -> Option<&W> {
        let mut candidates = self.candidates(wanted);
        let first = candidates.next()?;
        candidates.next().is_none().then(|| &self.all[first.index])
    }

    /// The worker with the most specific matching media type, from the best tier that has a match.
    #[inline]
    pub(super) fn best(
        &self,
        wanted: EntityType,
        media_type: &MediaType,
        accepts: impl Fn(&W) -> bool,
    ) -> Option<&W> {
        let mut best: Option<(&Candidate, u8)> = None;
        for candidate in self.candidates(wanted) {
            if best.is_some_and(|(leader, _)| leader.tier < candidate.tier) {
                break;
            }
            let worker = &self.all[candidate.index];
            let mut own = candidate.media_types.iter();
            let Some(own) = own.find(|own| own.is_compatible(media_type)) else {
                continue;
            };
            let specificity = own.specificity();
            if best.is_none_or(|(_, leading)| leading < specificity) && accepts(worker) {
                if specificity == MediaType::CONCRETE {
                    return Some(worker);
                }
                best = Some((candidate, specificity));
            }
        }
        best.map(|(winner, _)| &self.all[winner.index])
    }

    /// The workers that serve `wanted`: the user's in priority order, then the built-in ones.
    pub(super) fn serving(&self, wanted: EntityType) -> SmallVec<[&W; 4]> {
        let mut indices: SmallVec<[usize; 4]> =
            self.candidates(wanted).map(|one| one.index).collect();
        indices.sort_unstable();
        indices.iter().map(|&index| &self.all[index]).collect()
    }

    /// The workers that have a media type compatible with `media_type`, best first.
    pub(super) fn compatible(&self, media_type: &MediaType) -> Vec<&ProviderModel> {
        let rate = |worker| Some((specificity(worker, media_type)?, W::model(worker)));
        let mut found: Vec<(u8, &ProviderModel)> = self.all.iter().filter_map(rate).collect();
        found.sort_by_key(|(specificity, model)| (model.is_built_in, Reverse(*specificity)));
        found.into_iter().map(|(_, model)| model).collect()
    }
}

impl Candidate {
    fn new(index: usize, worker: &impl Worker, kind: Kind) -> Option<Self> {
        let (serves, is_built_in) = (worker.serves(), worker.model().is_built_in);
        let (reach, breadth) = match serves.kind() {
            Kind::Any => (Reach::All, 2),
            Kind::AnySerde if matches!(kind, Kind::Scalar | Kind::Other) => (Reach::SerdeTypes, 1),
            served if served != kind => return None,
            Kind::Text | Kind::Bytes => (Reach::All, 0),
            Kind::Scalar | Kind::Stream if is_built_in => (Reach::All, 0),
            _ => (Reach::Only(serves), 0),
        };
        let declared = worker.media_types().iter();
        let mut media_types: Vec<_> = declared.map(|(own, _)| own.clone()).collect();
        media_types.sort_by_key(|own| Reverse(own.specificity()));
        Some(Self {
            media_types,
            index,
            reach,
            tier: (is_built_in, breadth),
        })
    }
}

/// The specificity of the worker's most specific media type that is compatible with `media_type`.
fn specificity(worker: &impl Worker, media_type: &MediaType) -> Option<u8> {
    let declared = worker.media_types().iter().map(|(own, _)| own);
    let compatible = declared.filter(|own| own.is_compatible(media_type));
    compatible.map(MediaType::specificity).max()
}
