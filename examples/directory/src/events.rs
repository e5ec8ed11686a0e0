//! `/events`: a live feed of changes, as server-sent events.

use std::time::Duration;

use futures_util::{Stream, TryStreamExt, stream};
use jaxrs::prelude::*;
use jaxrs::sse::Event;
use serde::Serialize;

use crate::db::{Change, Db, Subject};
use crate::departments::Departments;
use crate::error::Result;
use crate::users::Users;

/// The feed has to poll, because another process may write to the file and SQLite sends no
/// notifications.
const POLL_INTERVAL: Duration = Duration::from_millis(200);

/// What happens in the directory.
#[jaxrs::path("/events")]
pub(crate) struct Events {
    #[inject]
    db: Db,
}

#[resource]
impl Events {
    /// Sends an event for each change from now on.
    ///
    /// Its type is `created`, `updated` or `deleted`, and its data is `{"resource": "<URI>"}`.
    #[get]
    async fn follow(
        &self,
        /// Resumes after this event. The last 10,000 are kept.
        #[header_param("Last-Event-ID")]
        last: Option<i64>,
    ) -> Result<impl Stream<Item = Result<Event>> + use<>> {
        let latest = self.db.latest_change_id().await?;
        let seen = last.map_or(latest, |last| last.min(latest));
        Ok(changes_after(self.db.clone(), seen).map_ok(event))
    }
}

fn changes_after(db: Db, seen: i64) -> impl Stream<Item = Result<Change>> {
    stream::try_unfold((db, seen), |(db, seen)| async move {
        loop {
            if let Some(change) = db.change_after(seen).await? {
                let seen = change.id;
                return Ok(Some((change, (db, seen))));
            }
            tokio::time::sleep(POLL_INTERVAL).await;
        }
    })
}

#[derive(Clone, Serialize)]
struct Changed {
    resource: Ref,
}

fn event(change: Change) -> Event {
    let resource = match change.subject {
        Subject::User => Users::uri().user(change.subject_id).untyped(),
        Subject::Department => Departments::uri().department(change.subject_id).untyped(),
    };
    Event::serde(Changed { resource })
        .name(&change.action)
        .id(change.id)
}
