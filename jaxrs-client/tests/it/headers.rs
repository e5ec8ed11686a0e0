use jaxrs::headers::{CacheControl, EntityTag, NewCookie};
use jaxrs::uri::Link;

use crate::support::{at, serve_raw};

#[tokio::test]
async fn a_responses_headers_are_read_as_typed_values() -> jaxrs::Result<()> {
    let reply = "HTTP/1.1 204 No Content\r\n\
                 cache-control: private\r\ncache-control: no-store\r\n\
                 set-cookie: a=1; Secure\r\nset-cookie: junk\r\nset-cookie: b=2\r\n\
                 link: </a>; rel=next, </b>; rel=last\r\nlink: junk\r\n\
                 content-disposition: attachment; filename=\"表.csv\"\r\n\
                 etag: W/\"1\"\r\n\r\n";
    let client = at(serve_raw(reply.as_bytes()).await).build()?;
    let response = client.target("/").get().await?;
    assert_eq!(
        response.cache_control(),
        Some(CacheControl::new().private().no_store())
    );
    assert_eq!(
        response.cookies(),
        [NewCookie::new("a", "1").secure(), NewCookie::new("b", "2")]
    );
    assert_eq!(
        response.links(),
        [Link::new("/a", "next"), Link::new("/b", "last")]
    );
    assert_eq!(
        response.content_disposition().unwrap().file_name(),
        Some("表.csv")
    );
    assert_eq!(response.etag(), Some(EntityTag::weak("1")));

    let client = at(serve_raw(b"HTTP/1.1 204 No Content\r\n\r\n").await).build()?;
    let bare = client.target("/").get().await?;
    assert_eq!(
        (
            bare.cache_control(),
            bare.content_disposition(),
            bare.etag()
        ),
        (None, None, None)
    );
    Ok(())
}
