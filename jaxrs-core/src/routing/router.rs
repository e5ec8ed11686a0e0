//! Every table and route of an application.

use std::any::TypeId;
use std::iter::successors;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::{Roots, Route, Table};
use crate::model::{MethodModel, TypeModel};
use crate::resource::ResourceType;
use crate::{Application, BuildError, SubResource};

/// Identifies a route by position. An `Arc<Route>` would make all cores contend for its reference
/// count.
#[derive(Clone, Copy)]
pub(crate) struct RouteId {
    /// 0 for the routes that `build()` compiled. Each [`Late`] type gets the next number.
    pub(crate) batch: u32,
    pub(crate) index: u32,
}

/// Compiles a resource into routes of the given batch.
type Compile = fn(&Application, ResourceType, u32) -> Result<Table, BuildError>;

pub(crate) struct Router {
    roots: Roots,
    sub_resources: FxHashMap<TypeId, Table>,
    routes: Vec<Arc<Route>>,
    late: OnceLock<Box<Late>>,
    compile: Compile,
}

/// A sub-resource type that `build()` could not see, compiled when a locator first returned it.
/// These form a linked list that only grows, so it is read without a lock.
struct Late {
    of: TypeId,
    table: Result<Table, BuildError>,
    next: OnceLock<Box<Late>>,
}

impl Router {
    pub(crate) fn new(
        roots: Roots,
        sub_resources: FxHashMap<TypeId, Table>,
        routes: Vec<Arc<Route>>,
        compile: Compile,
    ) -> Self {
        Self {
            roots,
            sub_resources,
            routes,
            late: OnceLock::new(),
            compile,
        }
    }

    #[inline]
    pub(crate) fn roots(&self) -> &Roots {
        &self.roots
    }

    #[inline]
    pub(crate) fn route(&self, id: RouteId) -> &Route {
        match id.batch {
            0 => &self.routes[id.index as usize],
            _ => self.late_route(id),
        }
    }

    #[inline(never)]
    fn late_route(&self, id: RouteId) -> &Route {
        let mut batches = successors(self.late.get(), |late| late.next.get());
        let table = batches
            .nth(id.batch as usize - 1)
            .and_then(|late| late.table.as_ref().ok());
        let table = table.expect("an id comes from a table of its application");
        &table.routes()[id.index as usize]
    }

    /// The route of a method or locator that `build()` has seen.
    pub(crate) fn route_of(&self, method: &MethodModel) -> Option<&Route> {
        let mut routes = self.routes.iter().map(|route| &**route);
        routes.find(|route| std::ptr::eq(route.method(), method))
    }

    /// The table of a sub-resource that `build()` has seen.
    #[inline]
    pub(super) fn known_table(&self, resource: TypeModel) -> Option<&Table> {
        self.sub_resources.get(&resource.id)
    }

    /// The table of the sub-resource that a locator returned. It is compiled on first use if
    /// `build()` could not see the type.
    pub(crate) fn table_of(
        &self,
        app: &Application,
        located: &SubResource,
    ) -> Result<&Table, BuildError> {
        let resource = (located.resource_type)();
        if let Some(table) = self.known_table(resource.model) {
            return Ok(table);
        }
        let (mut place, mut batch) = (&self.late, 1);
        loop {
            let late = place.get_or_init(|| {
                Box::new(Late {
                    of: resource.model.id,
                    table: (self.compile)(app, resource, batch),
                    next: OnceLock::new(),
                })
            });
            if late.of == resource.model.id {
                return late.table.as_ref().map_err(Clone::clone);
            }
            (place, batch) = (&late.next, batch + 1);
        }
    }
}
