//! A multipart form that has been read for its `#[form_param]`s.

use std::sync::Mutex;

use super::{FilePart, TempFile};
use crate::util::lock;
use crate::{Entity, EntityType, Error};

#[derive(Default)]
pub(crate) struct LoadedParts {
    pub(crate) in_memory: Vec<FilePart>,
    pub(crate) spooled: Vec<TempFile>,
    /// The parts that readers have already parsed. Readers are async but argument extraction is
    /// not, so the results are stored here in between.
    read: Mutex<Vec<ReadParts>>,
}

struct ReadParts {
    name: &'static str,
    entity_type: EntityType,
    entities: Result<Vec<Entity>, Error>,
}

impl LoadedParts {
    pub(crate) fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a FilePart> {
        self.in_memory
            .iter()
            .filter(move |part| part.name() == name)
    }

    /// Like `named`, but skips inputs that were left blank: parts with no file name and no content.
    pub(crate) fn filled<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a FilePart> {
        self.named(name)
            .filter(|part| part.file_name().is_some() || !part.bytes().is_empty())
    }

    pub(crate) fn temp_files<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a TempFile> {
        let named = self
            .spooled
            .iter()
            .filter(move |file| file.name() == Some(name));
        named.filter(|file| file.file_name().is_some() || file.size() > 0)
    }

    pub(crate) fn keep_entities(
        &self,
        name: &'static str,
        entity_type: EntityType,
        entities: Result<Vec<Entity>, Error>,
    ) {
        lock(&self.read).push(ReadParts {
            name,
            entity_type,
            entities,
        });
    }

    /// Takes the most recently stored match, which was read for the function that is about to run.
    pub(crate) fn take_entities(
        &self,
        name: &str,
        entity_type: EntityType,
    ) -> Result<Vec<Entity>, Error> {
        let mut read = lock(&self.read);
        let at = read
            .iter()
            .rposition(|one| one.name == name && one.entity_type == entity_type);
        at.map_or(Ok(Vec::new()), |at| read.remove(at).entities)
    }
}
