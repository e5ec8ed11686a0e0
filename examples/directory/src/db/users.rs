use schemars::JsonSchema;
use serde::Serialize;
use sqlx::{FromRow, query, query_as};

use super::{Db, Rows};
use crate::error::Result;
use crate::version::{Guard, Version};

/// A person in the directory.
#[derive(Clone, FromRow, Serialize, JsonSchema)]
pub(crate) struct User {
    pub(crate) id: i64,
    pub(crate) name: String,
    #[serde(skip)]
    pub(crate) version: Version,
}

impl Db {
    pub(crate) async fn user(&self, id: i64) -> Result<Option<User>> {
        let select = query_as("SELECT * FROM users WHERE id = ?").bind(id);
        Ok(select.fetch_optional(&self.0).await?)
    }

    pub(crate) async fn users(&self, rows: Rows) -> Result<Vec<User>> {
        let select = query_as("SELECT * FROM users ORDER BY id LIMIT ? OFFSET ?");
        Ok(select
            .bind(rows.limit)
            .bind(rows.offset)
            .fetch_all(&self.0)
            .await?)
    }

    /// The next batch of users after `id`. Paging by id, unlike an offset, skips nobody when users
    /// are deleted between batches.
    pub(crate) async fn users_after(&self, id: i64) -> Result<Vec<User>> {
        let select = query_as("SELECT * FROM users WHERE id > ? ORDER BY id LIMIT 500").bind(id);
        Ok(select.fetch_all(&self.0).await?)
    }

    pub(crate) async fn add_user(&self, name: &str) -> Result<User> {
        let insert = query_as("INSERT INTO users (name) VALUES (?) RETURNING *").bind(name);
        Ok(self.write(insert).await?.ok_or(sqlx::Error::RowNotFound)?)
    }

    pub(crate) async fn rename_user(&self, id: i64, name: &str, guard: Guard) -> Result<User> {
        let update = query_as(
            "UPDATE users SET name = ?, version = version + 1
             WHERE id = ? AND version = coalesce(?, version) RETURNING *",
        );
        let user = self.write(update.bind(name).bind(id).bind(guard.0)).await?;
        Ok(user.ok_or_else(|| guard.no_row_error())?)
    }

    pub(crate) async fn delete_user(&self, id: i64, guard: Guard) -> Result<()> {
        let delete = query("DELETE FROM users WHERE id = ? AND version = coalesce(?, version)");
        match delete
            .bind(id)
            .bind(guard.0)
            .execute(&self.0)
            .await?
            .rows_affected()
        {
            0 => Err(guard.no_row_error().into()),
            _ => Ok(()),
        }
    }
}
