//! Multipart bodies. The input is the size of a piece, as one byte, and then the body.

use std::sync::LazyLock;

use jaxrs::http::Request;
use jaxrs::multipart::Multipart;
use jaxrs::prelude::*;

use crate::Property;
use crate::exchange::{exchange, in_pieces};

/// A body causes no 5xx, and reads the same however it is cut into pieces.
pub const MULTIPART: Property = Property {
    name: "multipart",
    check,
    examples: &[
        b"\x01--b\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\none\r\n--\r\n--b \r\nContent-Disposition: form-data; name=skip\r\n\r\ntwo\r\n--b--\r\n",
        b"\x07preamble\r\n--b\r\nContent-Disposition: form-data; name=f; filename=\"C:\\\xC3\xA9\\\"%22\"; filename*=UTF-8''%C3%A9\r\nContent-Type: text/plain; charset=latin1\r\n\r\n\xE9\r\n--b--",
        b"\x03--b\r\nContent-Disposition: form-data; name=f; filename=\"\"\r\n\r\n\r\n--b--",
    ],
};

#[jaxrs::path("/")]
struct Uploads;

#[resource]
impl Uploads {
    #[post]
    async fn describe(&self, mut form: Multipart) -> Result<Vec<String>, HttpError> {
        let mut parts = Vec::new();
        while let Some(part) = form.next_part().await? {
            if part.name() != "skip" {
                let file = part.into_file().await?;
                parts.push(format!("{file:?} {:?}", file.text()));
            }
        }
        Ok(parts)
    }
}

static APP: LazyLock<Application> = LazyLock::new(|| {
    Application::builder()
        .resource::<Uploads>()
        .build()
        .unwrap()
});

fn check(input: &[u8]) {
    let Some((&size, body)) = input.split_first() else {
        return;
    };
    let [whole, cut] = [body.len(), size.into()].map(|size| {
        let request = Request::post("/").header("content-type", "multipart/form-data; boundary=b");
        exchange(
            APP.clone().into_service(),
            request.body(in_pieces(body, size)).unwrap(),
        )
    });
    assert_eq!(whole.status(), cut.status());
    assert!(!whole.status().is_success() || whole.body() == cut.body());
}
