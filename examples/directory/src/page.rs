//! Paging, shared by every list.

use garde::Validate;
use jaxrs::openapi::Operation;
use jaxrs::prelude::*;
use jaxrs::uri::{Link, Linkable};
use schemars::JsonSchema;

use crate::db::Rows;

#[derive(BeanParam, JsonSchema, Validate)]
pub(crate) struct Page {
    /// How many to send at most.
    #[query_param(default = 20)]
    #[garde(range(min = 1, max = 1000))]
    limit: u32,

    /// How many to skip.
    #[query_param(default = 0)]
    #[garde(skip)]
    offset: u32,
}

impl Page {
    /// The rows to fetch: one more than the page holds, to find out whether another page follows.
    pub(crate) fn rows(&self) -> Rows {
        Rows {
            limit: self.limit + 1,
            offset: self.offset,
        }
    }

    /// Builds the response from the fetched [`rows`](Self::rows), with Link headers to the next and
    /// previous pages of `list`.
    pub(crate) fn respond<T>(
        &self,
        mut rows: Vec<T>,
        list: Ref<impl Linkable>,
    ) -> Response<Vec<T>> {
        let Self { limit, offset } = *self;
        let link = |offset: u32, rel| {
            Link::new(
                list.query_param("limit", limit)
                    .query_param("offset", offset),
                rel,
            )
        };
        let has_next = rows.len() > limit as usize;
        rows.truncate(limit as usize);
        let mut response = Response::ok(rows);
        if has_next {
            response = response.link(link(offset.saturating_add(limit), "next"));
        }
        if offset > 0 {
            response = response.link(link(offset.saturating_sub(limit), "prev"));
        }
        response
    }

    pub(crate) fn operation() -> Operation {
        Operation::new().status(
            StatusCode::OK,
            "One page. Link headers lead to the `next` and `prev` ones.",
        )
    }
}
