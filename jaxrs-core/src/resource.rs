//! The traits that the macros implement for a user's resources.

use std::any::Any;
use std::sync::Arc;

use crate::application::{Binder, Factory, ResourceDecl, RootDecl};
use crate::link::{LinkPath, Linkable, Links};
use crate::model::TypeModel;

/// A resource's value, whatever its type.
pub(crate) type Instance = Arc<dyn Any + Send + Sync>;

/// A type with resource methods. Only `#[resource]` and `#[jaxrs::api]` implement this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a resource",
    label = "it has no `#[resource] impl`",
    note = "write `#[resource] impl {Self} {{ .. }}` around its methods"
)]
pub trait Resource: Sized + Send + Sync + 'static {
    #[doc(hidden)]
    type Links: Links;

    #[doc(hidden)]
    type Uri;

    #[doc(hidden)]
    const DECL: ResourceDecl;
}

/// A resource with a path of its own. Only `#[jaxrs::path]` and `#[jaxrs::api]` implement this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a root resource",
    label = "it has no `#[jaxrs::path]`",
    note = "put `#[jaxrs::path(\"/..\")]` on the struct; a sub-resource is not registered, \
            but returned by a locator"
)]
pub trait RootResource: Resource {
    #[doc(hidden)]
    const ROOT: RootDecl;

    #[doc(hidden)]
    fn factory(binder: &mut Binder<'_>) -> Factory<Self>;
}

/// A struct of parameters, which `#[bean_param]` fills. Only the derive implements this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a bean of parameters",
    label = "needs `#[derive(BeanParam)]`",
    note = "derive `BeanParam` for it, and mark its fields `#[query_param]`, `#[header_param]` and so on"
)]
pub trait BeanParam: Sized + 'static {
    #[doc(hidden)]
    fn factory(binder: &mut Binder<'_>) -> Factory<Self>;
}

/// A resource of any type, for a locator that chooses one at run time.
///
/// `build()` cannot see behind it, so its mistakes show as a logged 500 on first use.
#[derive(Clone, Debug)]
pub struct SubResource {
    pub(crate) instance: Instance,
    pub(crate) resource_type: fn() -> ResourceType,
}

impl SubResource {
    /// Wraps a resource.
    pub fn new<R: Resource>(resource: R) -> Self {
        Arc::new(resource).into()
    }
}

impl<R: Resource> From<Arc<R>> for SubResource {
    fn from(instance: Arc<R>) -> Self {
        Self {
            instance,
            resource_type: ResourceType::of::<R>,
        }
    }
}

#[diagnostic::do_not_recommend]
impl<R: Resource> Linkable for R {
    type Links = R::Links;
}

#[diagnostic::do_not_recommend]
impl Linkable for SubResource {
    type Links = LinkPath;
}

/// A resource type's declaration.
#[derive(Clone, Copy, Debug)]
pub struct ResourceType {
    pub(crate) model: TypeModel,
    pub(crate) decl: &'static ResourceDecl,
}

impl ResourceType {
    pub(crate) fn of<R: Resource>() -> Self {
        let (mut model, decl) = (TypeModel::of::<R>(), const { &R::DECL });
        if let Some(api) = decl.api {
            model.name = api.name;
        }
        Self { model, decl }
    }

    /// False for an API trait's `unimplemented()` server, and for those that its locators return.
    pub(crate) fn is_implemented(&self) -> bool {
        self.decl.api.is_none_or(|api| (api.is_implemented)())
    }
}
