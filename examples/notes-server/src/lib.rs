//! Implements the traits of `example-notes-api` in memory. The `impl`s need no macro or attribute.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use example_notes_api::{Author, Comments, EmptyText, Filter, Note, Notes, NotesServer, openapi};
use jaxrs::sse::{Broadcaster, Event, EventStream};
use jaxrs::{Application, BuildError};

/// Builds the application: an empty store of notes, and the OpenAPI document.
pub fn application() -> Result<Application, BuildError> {
    Application::builder()
        .resource_instance(NotesServer::new(Store::default()))
        .resource_instance(openapi())
        .build()
}

#[derive(Default)]
struct Store {
    notes: Mutex<Vec<(Note, Thread)>>,
    additions: Broadcaster,
}

impl Notes for Store {
    async fn list(&self, filter: Filter) -> Vec<Note> {
        let wanted = filter.containing.unwrap_or_default();
        let notes = lock(&self.notes);
        let found = notes
            .iter()
            .map(|(note, _)| note)
            .filter(|note| note.text.contains(&wanted));
        found.take(filter.limit).cloned().collect()
    }

    async fn add(&self, author: &Author, text: &str) -> Result<Note, EmptyText> {
        let mut notes = lock(&self.notes);
        let note = Note {
            id: notes.len(),
            author: author.0.clone(),
            text: checked(text)?,
            comments: NotesServer::uri().comments(notes.len()),
        };
        notes.push((note.clone(), Thread::default()));
        self.additions.broadcast(Event::serde(note.clone()));
        Ok(note)
    }

    async fn find(&self, id: usize) -> Option<Note> {
        lock(&self.notes).get(id).map(|(note, _)| note.clone())
    }

    fn watch(&self) -> EventStream {
        self.additions.subscribe(None)
    }

    fn comments(&self, id: usize) -> Option<impl Comments> {
        lock(&self.notes).get(id).map(|(_, thread)| thread.clone())
    }
}

#[derive(Clone, Default)]
struct Thread(Arc<Mutex<Vec<String>>>);

impl Comments for Thread {
    async fn list(&self) -> Vec<String> {
        lock(&self.0).clone()
    }

    async fn add(&self, text: &str) -> Result<(), EmptyText> {
        lock(&self.0).push(checked(text)?);
        Ok(())
    }
}

fn checked(text: &str) -> Result<String, EmptyText> {
    match text.trim() {
        "" => Err(EmptyText),
        text => Ok(text.to_owned()),
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
