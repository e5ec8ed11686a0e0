use sqlx::{FromRow, query, query_as, query_scalar};

use super::{Db, Rows};
use crate::error::Result;
use crate::version::{Guard, Version};

#[derive(Clone, FromRow)]
pub(crate) struct DepartmentRow {
    pub(crate) id: i64,
    pub(crate) name: String,
    pub(crate) version: Version,
}

impl Db {
    pub(crate) async fn department(&self, id: i64) -> Result<Option<DepartmentRow>> {
        let select = query_as("SELECT * FROM departments WHERE id = ?").bind(id);
        Ok(select.fetch_optional(&self.0).await?)
    }

    pub(crate) async fn department_ids(&self, rows: Rows) -> Result<Vec<i64>> {
        let select = query_scalar("SELECT id FROM departments ORDER BY id LIMIT ? OFFSET ?");
        Ok(select
            .bind(rows.limit)
            .bind(rows.offset)
            .fetch_all(&self.0)
            .await?)
    }

    pub(crate) async fn add_department(&self, name: &str) -> Result<DepartmentRow> {
        let insert = query_as("INSERT INTO departments (name) VALUES (?) RETURNING *").bind(name);
        Ok(self.write(insert).await?.ok_or(sqlx::Error::RowNotFound)?)
    }

    pub(crate) async fn rename_department(
        &self,
        id: i64,
        name: &str,
        guard: Guard,
    ) -> Result<DepartmentRow> {
        let update = query_as(
            "UPDATE departments SET name = ?, version = version + 1
             WHERE id = ? AND version = coalesce(?, version) RETURNING *",
        );
        let row = self.write(update.bind(name).bind(id).bind(guard.0)).await?;
        Ok(row.ok_or_else(|| guard.no_row_error())?)
    }

    pub(crate) async fn delete_department(&self, id: i64, guard: Guard) -> Result<()> {
        let delete =
            query("DELETE FROM departments WHERE id = ? AND version = coalesce(?, version)");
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

    pub(crate) async fn member_ids(&self, department: i64) -> Result<Vec<i64>> {
        let select = query_scalar("SELECT user FROM members WHERE department = ? ORDER BY user");
        Ok(select.bind(department).fetch_all(&self.0).await?)
    }

    /// Does nothing if the department or the user has just been deleted, as if the deletion had
    /// come afterwards.
    pub(crate) async fn add_member(&self, department: i64, user: i64) -> Result<()> {
        let insert = query(
            "INSERT OR IGNORE INTO members (department, user)
             SELECT departments.id, users.id FROM departments, users
             WHERE departments.id = ? AND users.id = ?",
        );
        insert.bind(department).bind(user).execute(&self.0).await?;
        Ok(())
    }
}
