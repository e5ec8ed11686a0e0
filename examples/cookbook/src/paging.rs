//! Paging with a cursor. Each page has a `Link` header that leads to the next, so a client follows
//! links and builds no URIs. Unlike an offset, a cursor neither skips nor repeats an item when
//! others are added or removed between two requests.
//!
//! ```sh
//! cargo run -p example-cookbook paging
//! curl -i 'localhost:3000/orders?status=open&limit=2'
//! curl -i 'localhost:3000/orders?status=open&limit=2&after=3'
//! ```
//!
//! A map in memory stands in for the table. In SQL, the query is
//! `WHERE id > $after ORDER BY id LIMIT $limit + 1`.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};
use std::sync::{Arc, Mutex};

use jaxrs::prelude::*;
use jaxrs::uri::Link;
use serde::{Deserialize, Serialize};
use tokio::net::TcpListener;

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    Open,
    Shipped,
}

#[derive(Clone, Deserialize, Serialize)]
struct Order {
    id: u64,
    status: Status,
}

type Table = Arc<Mutex<BTreeMap<u64, Order>>>;

#[jaxrs::path("/orders")]
struct Orders {
    #[inject]
    table: Table,
}

#[resource]
impl Orders {
    #[get]
    fn list(
        &self,
        #[query_param] status: Option<Status>,
        #[query_param(default = 20, min = 1, max = 100)] limit: usize,
        #[query_param] after: Option<u64>,
    ) -> Response<Vec<Order>> {
        let table = self.table.lock().unwrap();
        let mut page: Vec<Order> = table
            .range((after.map_or(Unbounded, Excluded), Unbounded))
            .map(|(_, order)| order)
            .filter(|order| status.is_none_or(|status| order.status == status))
            .take(limit + 1) // The extra row shows whether another page follows.
            .cloned()
            .collect();

        // The links keep the filter and the page size.
        let mut first = Self::uri().list().limit(limit);
        if let Some(status) = status {
            first = first.status(status);
        }
        let next = (page.len() > limit).then(|| first.clone().after(page[limit - 1].id));
        page.truncate(limit);

        let response = Response::ok(page).link(Link::new(first, "first"));
        match next {
            Some(next) => response.link(Link::new(next, "next")),
            None => response,
        }
    }
}

/// Orders 1 to `count`, of which the odd ones are open.
fn sample_table(count: u64) -> Table {
    let status = |id| {
        if id % 2 == 1 {
            Status::Open
        } else {
            Status::Shipped
        }
    };
    let orders = (1..=count).map(|id| {
        (
            id,
            Order {
                id,
                status: status(id),
            },
        )
    });
    Arc::new(Mutex::new(orders.collect()))
}

fn app(table: Table) -> Result<Application, jaxrs::BuildError> {
    Application::builder()
        .bind(table)
        .resource::<Orders>()
        // Otherwise `?after=x` is a 404, as in JAX-RS.
        .bad_query_is_bad_request(true)
        .build()
}

pub(crate) async fn run(listener: TcpListener) -> jaxrs::Result<()> {
    Ok(jaxrs::serve(listener, app(sample_table(50))?).await?)
}

#[cfg(test)]
mod tests {
    use jaxrs::client::{Client, ClientResponse};

    use super::*;

    async fn ids(page: ClientResponse) -> jaxrs::Result<Vec<u64>> {
        let orders: Vec<Order> = page.read().await?;
        Ok(orders.iter().map(|order| order.id).collect())
    }

    #[tokio::test]
    async fn the_links_keep_the_filter_and_end_at_the_last_page() -> jaxrs::Result<()> {
        let client = Client::in_memory(app(sample_table(8))?);
        let one = client.target("/orders?status=open&limit=2").get().await?;
        let two = client.target(one.link("next").unwrap()).get().await?;
        assert_eq!(two.link("next"), None);
        let first = client.target(two.link("first").unwrap()).get().await?;

        assert_eq!(ids(one).await?, [1, 3]);
        assert_eq!(ids(two).await?, [5, 7]);
        assert_eq!(ids(first).await?, [1, 3]);
        Ok(())
    }

    #[tokio::test]
    async fn a_deletion_between_pages_skips_nothing() -> jaxrs::Result<()> {
        let table = sample_table(8);
        let client = Client::in_memory(app(table.clone())?);
        let one = client.target("/orders?limit=2").get().await?;
        table.lock().unwrap().remove(&2);
        let two = client.target(one.link("next").unwrap()).get().await?;
        assert_eq!(ids(two).await?, [3, 4]);
        Ok(())
    }

    #[tokio::test]
    async fn a_cursor_past_the_end_gives_an_empty_page() -> jaxrs::Result<()> {
        let orders = Client::in_memory(app(sample_table(8))?).target("/orders");
        let page = orders.query_param("after", u64::MAX).get().await?;
        assert_eq!(page.link("next"), None);
        assert!(ids(page).await?.is_empty());
        Ok(())
    }

    #[tokio::test]
    async fn a_bad_parameter_is_named() -> jaxrs::Result<()> {
        let orders = Client::in_memory(app(sample_table(8))?).target("/orders");
        for (name, value) in [
            ("limit", "0"),
            ("limit", "101"),
            ("after", "x"),
            ("status", "x"),
        ] {
            let refused = orders.clone().query_param(name, value).get().await?;
            assert_eq!(refused.status(), 400);
            let problem: Problem = refused.any_status().read().await?;
            assert_eq!(problem.member("parameter").unwrap(), name);
        }
        Ok(())
    }
}
