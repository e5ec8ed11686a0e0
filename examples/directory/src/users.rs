//! `/users`, and each user below it.

use jaxrs::body::StreamingOutput;
use jaxrs::http::header::CONTENT_DISPOSITION;
use jaxrs::openapi::Operation;
use jaxrs::prelude::*;

use crate::csv;
use crate::db::{Db, User};
use crate::error::Result;
use crate::name::Named;
use crate::page::Page;

/// The people in the directory.
#[jaxrs::path("/users")]
pub(crate) struct Users {
    #[inject]
    db: Db,
}

#[resource]
#[consumes("application/json")]
#[produces("application/json")]
impl Users {
    /// Lists the users, oldest first.
    #[get]
    #[produces(
        "application/json",
        "application/xml;qs=0.9",
        "text/csv;charset=utf-8;qs=0.5"
    )]
    #[annotate(Page::operation())]
    async fn list(
        &self,
        #[valid]
        #[bean_param]
        page: Page,
    ) -> Result<Response<Vec<User>>> {
        let users = self.db.users(page.rows()).await?;
        Ok(page.respond(users, Users::uri()))
    }

    /// Adds a user.
    #[post]
    #[status(201)]
    async fn create(&self, #[valid] new: Named) -> Result<Response<User>> {
        let user = self.db.add_user(&new.name).await?;
        Ok(Response::created(Users::uri().user(user.id))
            .etag(user.version.tag())
            .entity(user))
    }

    /// Streams every user as CSV.
    #[get("export")]
    #[produces("text/csv;charset=utf-8")]
    #[status(200)]
    fn export(&self) -> Response<StreamingOutput> {
        Response::ok(csv::export(self.db.clone()))
            .header(CONTENT_DISPOSITION, "attachment; filename=users.csv")
    }

    // A method with a path but no verb is a locator: matching continues in the resource that it
    // returns. `None` gives a 404.
    #[path(r"{id: \d+}")]
    async fn user(&self, #[path_param] id: i64) -> Result<Option<UserResource>> {
        let (db, found) = (self.db.clone(), self.db.user(id).await?);
        Ok(found.map(|user| UserResource { db, user }))
    }
}

pub(crate) struct UserResource {
    db: Db,
    pub(crate) user: User,
}

/// One user.
#[resource]
#[consumes("application/json")]
#[produces("application/json")]
impl UserResource {
    /// Shows a user.
    #[get]
    #[status(200)]
    #[annotate(Operation::new().conditional())]
    fn show(&self, #[context] request: &RequestContext) -> Result<Response<User>> {
        let tag = self.user.version.tag();
        request.evaluate_preconditions(&tag)?;
        Ok(Response::ok(self.user.clone()).etag(tag))
    }

    /// Renames a user.
    #[put]
    #[status(200)]
    #[annotate(Operation::new().conditional())]
    async fn rename(
        &self,
        #[context] request: &RequestContext,
        #[valid] new: Named,
    ) -> Result<Response<User>> {
        let guard = self.user.version.guard(request)?;
        let user = self.db.rename_user(self.user.id, &new.name, guard).await?;
        Ok(Response::ok(user.clone()).etag(user.version.tag()))
    }

    /// Deletes a user, who leaves every department.
    #[delete]
    #[roles_allowed("admin")]
    #[annotate(Operation::new().conditional())]
    async fn delete(&self, #[context] request: &RequestContext) -> Result<()> {
        let guard = self.user.version.guard(request)?;
        self.db.delete_user(self.user.id, guard).await
    }
}
