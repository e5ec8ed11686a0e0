//! The `const` data that the macros emit.

#![allow(missing_docs)]

use std::fmt::Debug;
use std::time::Duration;

use jaxrs_syntax::MediaType;

use super::binder::Binder;
use crate::model::{Access, Annotations, SourceLocation, TypeModel};
use crate::routing::Handler;

#[derive(Clone, Copy, Debug)]
pub struct RootDecl {
    pub template: &'static str,
    pub docs: &'static str,
    pub location: SourceLocation,
    pub is_per_request: bool,
    pub is_deprecated: bool,
}

#[derive(Debug)]
pub struct ResourceDecl {
    pub docs: &'static str,
    pub location: SourceLocation,
    pub attributes: Attributes,
    pub is_deprecated: bool,
    pub methods: &'static [MethodDecl],
    pub api: Option<ApiDecl>,
}

/// Extra data for a resource that is the server of a `#[jaxrs::api]` trait.
#[derive(Clone, Copy, Debug)]
pub struct ApiDecl {
    /// The trait's Rust path. It is used as the resource's name, whichever type implements the
    /// trait.
    pub name: &'static str,
    pub is_implemented: fn() -> bool,
}

#[derive(Debug)]
pub struct MethodDecl {
    pub name: &'static str,
    pub docs: &'static str,
    pub location: SourceLocation,
    /// `None` for a locator.
    pub verb: Option<&'static str>,
    pub template: &'static str,
    pub attributes: Attributes,
    pub annotate_entity: fn(Annotations) -> Annotations,
    pub statuses: &'static [u16],
    pub is_deprecated: bool,
    pub glue: fn(&mut Binder<'_>) -> Handler,
}

/// The arguments of `#[consumes]` or `#[produces]`.
pub type MediaTypeList = &'static [&'static dyn MediaTypeText];

#[diagnostic::on_unimplemented(
    message = "a constant of type `{Self}` is not a media type",
    label = "expected a `&str` or a `MediaType`"
)]
pub trait MediaTypeText: Debug + Sync {
    fn text(&self) -> &str;
}

#[diagnostic::do_not_recommend]
impl MediaTypeText for &str {
    fn text(&self) -> &str {
        self
    }
}

#[diagnostic::do_not_recommend]
impl MediaTypeText for MediaType {
    fn text(&self) -> &str {
        self.as_str()
    }
}

/// The attributes that are allowed both on a method and on its `impl`.
#[derive(Debug)]
pub struct Attributes {
    pub consumes: MediaTypeList,
    pub produces: MediaTypeList,
    pub access: Option<Access>,
    pub bindings: &'static [fn() -> TypeModel],
    pub annotate: fn(Annotations) -> Annotations,
    pub body_limit: Option<u64>,
    pub timeout: Option<Duration>,
    pub runs_to_completion: bool,
}

impl Attributes {
    pub const NONE: Self = Self {
        consumes: &[],
        produces: &[],
        access: None,
        bindings: &[],
        annotate: std::convert::identity,
        body_limit: None,
        timeout: None,
        runs_to_completion: false,
    };
}
