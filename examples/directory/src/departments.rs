//! `/departments`. A department refers to its members by their URIs.

use jaxrs::openapi::Operation;
use jaxrs::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::db::{Db, DepartmentRow};
use crate::error::Result;
use crate::name::Named;
use crate::page::Page;
use crate::users::{UserResource, Users};

/// A group of users.
#[derive(Serialize, JsonSchema)]
struct Department {
    name: String,
    /// The URI of each member.
    members: Vec<Ref<UserResource>>,
}

/// A user who is to join a department.
#[derive(Deserialize, JsonSchema)]
struct NewMember {
    /// The user's URI.
    #[schemars(example = "/users/1")]
    user: Ref<UserResource>,
}

/// Groups of users.
#[jaxrs::path("/departments")]
pub(crate) struct Departments {
    #[inject]
    db: Db,
}

#[resource]
#[consumes("application/json")]
#[produces("application/json")]
impl Departments {
    /// Lists the URIs of the departments, oldest first.
    #[get]
    #[annotate(Page::operation())]
    async fn list(
        &self,
        #[valid]
        #[bean_param]
        page: Page,
    ) -> Result<Response<Vec<Ref<DepartmentResource>>>> {
        let ids = self.db.department_ids(page.rows()).await?;
        let links = ids.into_iter().map(|id| Departments::uri().department(id));
        Ok(page.respond(links.collect(), Departments::uri()))
    }

    /// Adds a department with no members.
    #[post]
    #[status(201)]
    async fn create(&self, #[valid] new: Named) -> Result<Response<Department>> {
        let DepartmentRow { id, name, version } = self.db.add_department(&new.name).await?;
        let members = Vec::new();
        Ok(Response::created(Departments::uri().department(id))
            .etag(version.tag())
            .entity(Department { name, members }))
    }

    #[path(r"{id: \d+}")]
    async fn department(&self, #[path_param] id: i64) -> Result<Option<DepartmentResource>> {
        let (db, found) = (self.db.clone(), self.db.department(id).await?);
        Ok(found.map(|row| DepartmentResource { db, row }))
    }
}

pub(crate) struct DepartmentResource {
    db: Db,
    row: DepartmentRow,
}

/// One department.
#[resource]
#[consumes("application/json")]
#[produces("application/json")]
impl DepartmentResource {
    /// Shows a department.
    #[get]
    #[status(200)]
    #[annotate(Operation::new().conditional())]
    async fn show(&self, #[context] request: &RequestContext) -> Result<Response<Department>> {
        request.evaluate_preconditions(self.row.version.tag())?;
        self.respond(self.row.clone()).await
    }

    /// Renames a department.
    #[put]
    #[status(200)]
    #[annotate(Operation::new().conditional())]
    async fn rename(
        &self,
        #[context] request: &RequestContext,
        #[valid] new: Named,
    ) -> Result<Response<Department>> {
        let guard = self.row.version.guard(request)?;
        let row = self
            .db
            .rename_department(self.row.id, &new.name, guard)
            .await?;
        self.respond(row).await
    }

    /// Makes a user a member, unless they already are.
    #[post]
    #[annotate(Operation::new().status(StatusCode::UNPROCESSABLE_ENTITY, "The URI names no user."))]
    async fn add_member(
        &self,
        #[context] resources: ResourceContext,
        new: NewMember,
    ) -> Result<()> {
        // `resolve` runs the URI through the router and the locator in `Users`, as if it had been
        // requested.
        let member = new.user.resolve(&resources).await?;
        self.db.add_member(self.row.id, member.user.id).await
    }

    /// Deletes a department, but not its members.
    #[delete]
    #[roles_allowed("admin")]
    #[annotate(Operation::new().conditional())]
    async fn delete(&self, #[context] request: &RequestContext) -> Result<()> {
        let guard = self.row.version.guard(request)?;
        self.db.delete_department(self.row.id, guard).await
    }

    async fn respond(&self, row: DepartmentRow) -> Result<Response<Department>> {
        let ids = self.db.member_ids(row.id).await?;
        let department = Department {
            name: row.name,
            members: ids.into_iter().map(|id| Users::uri().user(id)).collect(),
        };
        Ok(Response::ok(department).etag(row.version.tag()))
    }
}
