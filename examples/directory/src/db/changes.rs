use sqlx::{FromRow, query_as, query_scalar};

use super::Db;
use crate::error::Result;

/// A row of the change log, which the database's triggers write.
#[derive(FromRow)]
pub(crate) struct Change {
    pub(crate) id: i64,
    pub(crate) action: String,
    pub(crate) subject: Subject,
    pub(crate) subject_id: i64,
}

#[derive(sqlx::Type)]
#[sqlx(rename_all = "lowercase")]
pub(crate) enum Subject {
    User,
    Department,
}

impl Db {
    pub(crate) async fn latest_change_id(&self) -> Result<i64> {
        let select = query_scalar("SELECT coalesce(max(id), 0) FROM changes");
        Ok(select.fetch_one(&self.0).await?)
    }

    pub(crate) async fn change_after(&self, id: i64) -> Result<Option<Change>> {
        let select = query_as("SELECT * FROM changes WHERE id > ? ORDER BY id LIMIT 1").bind(id);
        Ok(select.fetch_optional(&self.0).await?)
    }
}
