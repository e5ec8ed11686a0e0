//! The traits that the macros implement for a user's resources.

use std::any::Any;
use std::sync::Arc;

use crate::application::{Binder, Factory, ResourceDecl, RootDecl};
use crate::link::{LinkPath, Linkable, Links};
use crate::model::TypeModel;

/// A resource instance with its type erased.
pub(crate) type Instance = Arc<dyn Any + Send + Sync>;

/// A type that has resource methods. Implement it with `#[resource]` or `#[jaxrs::api]`, never by
/// hand.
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

/// A resource that has a path of its own, and can be registered with the application. Implement it
/// with `#[jaxrs::path]` or `#[jaxrs::api]`, never by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a root resource",
    label = "it has no `#[jaxrs::path]`",
    note = "put `#[jaxrs::path(\"/..\")]` on the struct; if it is a sub-resource, do not register \
            it, but return it from a locator"
)]
pub trait RootResource: Resource {
    #[doc(hidden)]
    const ROOT: RootDecl;

    #[doc(hidden)]
    fn factory(binder: &mut Binder<'_>) -> Factory<Self>;
}

/// A struct that groups request parameters, for a `#[bean_param]` argument. Implement it with
/// `#[derive(BeanParam)]`, never by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a `#[bean_param]`",
    label = "needs `#[derive(BeanParam)]`",
    note = "derive `BeanParam` for it, and mark its fields `#[query_param]`, `#[header_param]` and so on"
)]
pub trait BeanParam: Sized + 'static {
    #[doc(hidden)]
    fn factory(binder: &mut Binder<'_>) -> Factory<Self>;
}

/// A resource of any type. A locator returns one when it chooses the sub-resource's type at run
/// time.
///
/// ```
/// use jaxrs::prelude::*;
///
/// #[jaxrs::path("/files")]
/// struct Files;
/// struct Folder;
/// struct Document;
///
/// #[resource]
/// impl Files {
///     #[path("{name}")]
///     fn entry(&self, #[path_param] name: String) -> SubResource {
///         if name.contains('.') { SubResource::new(Document) } else { SubResource::new(Folder) }
///     }
/// }
///
/// #[resource]
/// impl Folder {
///     #[get]
///     fn list(&self) -> Vec<String> {
///         Vec::new()
///     }
/// }
///
/// #[resource]
/// impl Document {
///     #[get]
///     fn read(&self) -> &'static str {
///         "some text"
///     }
/// }
///
/// # #[tokio::main] async fn main() -> jaxrs::Result<()> {
/// let resources = Application::builder().resource::<Files>().build()?.resource_context();
/// assert!(resources.match_resource::<Document>("/files/notes.txt").await.is_ok());
/// assert!(resources.match_resource::<Folder>("/files/photos").await.is_ok());
/// # Ok(()) }
/// ```
///
/// `build()` cannot know which types the locator will return, so it cannot check them. A mistake in
/// such a resource shows up on first use, as a 500 that is logged.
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
    #[doc(hidden)]
    type Links = R::Links;
}

#[diagnostic::do_not_recommend]
impl Linkable for SubResource {
    #[doc(hidden)]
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

    /// `false` for the `unimplemented()` server of an API trait, and for the servers that its
    /// locators return.
    pub(crate) fn is_implemented(&self) -> bool {
        self.decl.api.is_none_or(|api| (api.is_implemented)())
    }
}
