//! Public API traits with no prelude of ours or of std's, and with types that only a server can use.

#![no_implicit_prelude]

use ::std::option::Option;
use ::std::string::String;

use crate::framework::{self, BeanParam};

/// Named like a server's type parameter. A client cannot write it.
#[derive(::std::fmt::Debug, ::serde::Deserialize)]
pub struct T(pub u32);

/// Not ours.
#[derive(::std::fmt::Debug, ::serde::Deserialize)]
pub struct PathSegment(pub u32);

/// It is not `Clone`, so a client cannot send a reference to it.
#[derive(::std::fmt::Debug, ::serde::Deserialize)]
pub struct Draft(pub String);

/// A bean that a client cannot send.
#[derive(::std::fmt::Debug, BeanParam)]
pub struct Query {
    /// The number.
    #[query_param]
    pub number: T,
    /// The segment.
    #[query_param]
    pub segment: PathSegment,
}

/// The stand-in implementation lacks this.
pub trait Database {}

/// A root.
#[framework::api]
#[path("/library")]
#[permit_all]
pub trait Library: Database {
    /// Takes what only a server can.
    #[post("{type}")]
    async fn add(&self, #[path_param] r#type: T, #[bean_param] query: Query, draft: &Draft);

    /// Leads to a trait that is not imported.
    #[path("{id}/book")]
    fn book(&self, #[path_param("id")] _: u32) -> Option<impl books::Book>;

    /// An ordinary method.
    fn name(&self) -> &'static str {
        "library"
    }
}

/// What lies below.
pub mod books {
    use ::std::string::String;

    /// A sub-resource.
    #[crate::framework::api]
    pub trait Book {
        /// Is on its way out.
        #[get]
        #[deprecated]
        fn title(&self) -> String;
    }
}
