//! Separated lists and serde enums, from a proxy to a server.

use jaxrs::client::{Client, ClientError};
use jaxrs::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Debug, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Size {
    Small,
    Large,
}

#[jaxrs::path("/")]
struct Shop;

#[resource]
impl Shop {
    #[post("{ids}")]
    fn lists(
        &self,
        #[path_param(separator = ',')] ids: Vec<u8>,
        #[matrix_param(separator = '|')] m: Vec<String>,
        #[query_param(separator = ' ')] q: Vec<String>,
        #[header_param(separator = ',')] h: Vec<String>,
        #[form_param(separator = ',')] f: Vec<String>,
        #[context] uri: &dyn UriInfo,
    ) -> String {
        let query = uri.request_uri().query().unwrap_or_default().to_owned();
        format!("{ids:?} {m:?} {q:?} {h:?} {f:?} {query}")
    }

    #[get("{size}")]
    fn sizes(
        &self,
        #[path_param] size: Size,
        #[query_param] or: Option<Size>,
        #[query_param(separator = ',')] not: Vec<Size>,
    ) -> String {
        format!("{size:?} {or:?} {not:?}")
    }
}

#[jaxrs::client]
trait ShopApi {
    #[post("{ids}")]
    async fn lists(
        &self,
        #[path_param(separator = ',')] ids: &[u8],
        #[matrix_param(separator = '|')] m: &[&str],
        #[query_param(separator = ' ')] q: &[&str],
        #[header_param(separator = ',')] h: &[&str],
        #[form_param(separator = ',')] f: &[&str],
    ) -> Result<String, ClientError>;

    #[get("{size}")]
    async fn sizes(
        &self,
        #[path_param] size: Size,
        #[query_param] or: Option<Size>,
        #[query_param(separator = ',')] not: &[Size],
    ) -> Result<String, ClientError>;
}

fn shop() -> ShopApiClient {
    let app = Application::builder().resource::<Shop>().build().unwrap();
    ShopApiClient::new(Client::in_memory(app).target("/"))
}

#[tokio::test]
async fn a_separated_list_is_sent_as_one_text_and_reads_back() {
    let (two, shop) = (&["a", "b&c"], shop());
    assert_eq!(
        shop.lists(&[1, 2], two, two, two, two).await.unwrap(),
        format!("[1, 2] {two:?} {two:?} {two:?} {two:?} q=a+b%26c")
    );
    let none = shop.lists(&[1], &[], &[], &[], &[]).await;
    assert_eq!(none.unwrap(), "[1] [] [] [] [] ");
}

#[tokio::test]
async fn a_list_that_would_not_read_back_is_not_sent() {
    for (q, h, cause) in [
        ("a b", "a", "`q` cannot be sent: the value `a b` has"),
        ("", "a", "`q` cannot be sent: an empty value"),
        ("a", " a", "`h` cannot be sent"),
    ] {
        let error = shop().lists(&[1], &[], &[q], &[h], &[]).await.unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[tokio::test]
async fn an_enum_without_display_is_sent_by_its_serde_name() {
    use Size::*;
    let all = shop().sizes(Small, Some(Large), &[Large, Small]).await;
    assert_eq!(all.unwrap(), "Small Some(Large) [Large, Small]");
    assert_eq!(
        shop().sizes(Large, None, &[]).await.unwrap(),
        "Large None []"
    );
}
