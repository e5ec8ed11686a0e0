//! Beans as the arguments of a `#[jaxrs::client]` trait.

use std::str::FromStr;

use jaxrs::client::{Client, ClientError};
use jaxrs::prelude::*;

#[derive(Debug, BeanParam)]
struct Search {
    #[path_param]
    shop: String,
    #[query_param(separator = ',')]
    tags: Vec<String>,
    #[form_param]
    text: Option<String>,
    #[bean_param]
    page: Page<u8>,
    #[context]
    method: Method,
}

#[derive(Debug, BeanParam)]
struct Page<N: FromStr<Err: std::fmt::Display> + 'static>(#[header_param("X-Page")] N);

#[jaxrs::client]
trait Shops {
    #[post("{shop}")]
    async fn search(&self, #[bean_param] search: &Search) -> Result<String, ClientError>;

    #[post("{shop}")]
    async fn nowhere(&self, #[bean_param] page: Page<u8>) -> Result<String, ClientError>;
}

#[jaxrs::path("/{shop}")]
struct Shop;

#[resource]
impl Shop {
    #[post]
    fn search(&self, #[bean_param] search: Search) -> String {
        let Search {
            shop,
            tags,
            text,
            page,
            method,
        } = search;
        format!("{method} {shop} {tags:?} {text:?} {}", page.0)
    }
}

#[tokio::test]
async fn each_field_that_is_a_parameter_is_sent() -> jaxrs::Result<()> {
    let client = Client::in_memory(Application::builder().resource::<Shop>().build()?);
    let shops = ShopsClient::new(client.target("/"));
    let search = Search {
        shop: "a/b".to_owned(),
        tags: vec!["x".to_owned(), "y".to_owned()],
        text: Some("c&d".to_owned()),
        page: Page(2),
        method: Method::TRACE,
    };
    assert_eq!(
        shops.search(&search).await?,
        r#"POST a/b ["x", "y"] Some("c&d") 2"#
    );
    let error = shops.nowhere(Page(1)).await.unwrap_err().to_string();
    assert!(
        error.contains("nothing gives `{shop}` its value"),
        "{error}"
    );
    Ok(())
}
