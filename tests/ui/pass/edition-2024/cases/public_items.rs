//! Every macro on public items, which `missing_docs` looks at.

use futures_util::{Stream, stream};
use serde::{Deserialize, Serialize};

use crate::framework::{self, prelude::*};

/// An entity.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Article {
    title: String,
}

/// An error.
#[derive(Debug, ErrorResponse, thiserror::Error)]
pub enum Refusal {
    /// With a number.
    #[error("there is no such article")]
    #[status(404)]
    Missing,
    /// With a name.
    #[error("`{0}` is taken")]
    #[status(CONFLICT, title = "Title taken")]
    Taken(String),
}

/// A bean.
#[derive(BeanParam, Debug)]
pub struct Paging {
    #[query_param(default = 20)]
    size: usize,
}

/// A name binding.
#[derive(Debug)]
pub struct Audited;

/// A provider.
#[provider(priority = 100)]
#[name_binding(Audited)]
#[derive(Debug)]
pub struct Audit;

impl RequestFilter for Audit {
    async fn filter(&self, _: &mut RequestContext) -> framework::Result<()> {
        Ok(())
    }
}

/// A root.
#[framework::path("/articles")]
#[derive(Debug)]
pub struct Articles {
    #[inject]
    title: String,
}

#[resource]
#[name_binding(Audited)]
#[body_limit(64 * 1024)]
impl Articles {
    #[post]
    #[consumes("application/json")]
    async fn create(&self, new: Article) -> Result<Response<Article>, Refusal> {
        if new.title == self.title {
            return Err(Refusal::Taken(new.title));
        }
        Ok(Response::created(Self::uri().article(7)).entity(new))
    }

    /// Edition 2024 would have this stream borrow `self`.
    #[get("feed")]
    pub fn feed(&self, #[bean_param] paging: Paging) -> impl Stream<Item = String> {
        stream::iter(vec![self.title.clone(); paging.size])
    }

    #[path(r"{id: \d+}")]
    fn article(&self, #[path_param] id: u64) -> Option<Private> {
        (id > 0).then_some(Private)
    }
}

/// A private sub-resource of a public root.
struct Private;

#[resource]
impl Private {
    #[get]
    #[blocking]
    fn show(&self, #[header_param] accept_language: Option<&str>) -> String {
        accept_language.unwrap_or_default().to_owned()
    }
}
