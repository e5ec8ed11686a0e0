//! The gzip interceptors, in both directions.

use std::io::Write;

use jaxrs::body::{BodyInput, StreamingOutput};
use jaxrs::headers::EntityTag;
use jaxrs::prelude::*;
use jaxrs::provider::Gzip;

use crate::support::*;

#[jaxrs::path("/")]
struct Documents {
    #[inject]
    steps: Steps,
}

#[resource]
impl Documents {
    #[get("tagged")]
    fn tagged(&self, #[context] request: &RequestContext) -> Result<Response<String>, HttpError> {
        let tag = EntityTag::strong("v1");
        request.evaluate_preconditions(&tag)?;
        Ok(Response::ok("a".repeat(5000))
            .etag(tag)
            .header("content-length", 5000))
    }

    #[get("picture")]
    #[produces("image/png")]
    fn picture(&self) -> Vec<u8> {
        b"png".to_vec()
    }

    #[get("flush")]
    fn flush(&self, #[query_param(default = false)] fail: bool) -> StreamingOutput {
        let steps = self.steps.clone();
        StreamingOutput::new(move |mut output| async move {
            output.send("first").await?;
            output.commit().await?;
            steps.go_on.raised().await;
            if fail {
                return Err("planted".into());
            }
            Ok(output.send(" second").await?)
        })
    }

    #[post("echo")]
    fn echo(&self, input: BodyInput) -> BodyInput {
        input
    }

    #[post("sum")]
    fn sum(&self, numbers: Vec<u32>) -> u32 {
        numbers.iter().sum()
    }

    #[post("form")]
    #[consumes("application/x-www-form-urlencoded", "multipart/form-data")]
    fn form(&self, #[form_param] name: String) -> String {
        name
    }
}

fn app(steps: &Steps) -> Application {
    let builder = Application::builder()
        .bind(steps.clone())
        .resource::<Documents>();
    builder.provider::<Gzip>().build().unwrap()
}

fn accepting(target: &str) -> Request {
    get(target).header("accept-encoding", "br, gzip;q=0.5")
}

fn compressed(target: &str, media_type: &str) -> Request {
    post(target, media_type).header("content-encoding", "gzip")
}

#[tokio::test]
async fn compression_mends_the_length_vary_and_tag() {
    let server = Server::start(app(&Steps::default())).await;
    for protocol in PROTOCOLS {
        let reply = server.send(protocol, accepting("/tagged")).await;
        assert_eq!(gunzip(&reply.body), "a".repeat(5000).as_bytes());
        assert_eq!(reply.header("content-encoding"), Some("gzip"));
        assert_eq!(
            reply.header("content-length"),
            Some(&*reply.body.len().to_string())
        );
        assert_eq!(reply.header("vary"), Some("Accept-Encoding"));
        assert_eq!(reply.header("etag"), Some("\"v1-gzip\""));

        let again = accepting("/tagged").header("if-none-match", "\"v1-gzip\"");
        let again = server.send(protocol, again).await;
        assert_eq!(
            (again.status, again.header("etag")),
            (304, Some("\"v1-gzip\""))
        );
        assert_eq!(again.header("vary"), Some("Accept-Encoding"));
    }
}

#[tokio::test]
async fn a_client_that_does_not_accept_gzip_gets_none() {
    for accepted in ["identity", "gzip;q=0", "br", "*;q=0, identity"] {
        let reply = call(
            &app(&Steps::default()),
            get("/tagged").header("accept-encoding", accepted),
        )
        .await;
        assert_eq!(
            (reply.ok().len(), reply.header("etag")),
            (5000, Some("\"v1\""))
        );
        assert_eq!(reply.header("vary"), Some("Accept-Encoding"));
    }
}

#[tokio::test]
async fn media_that_are_compressed_already_are_left_alone() {
    let reply = call(&app(&Steps::default()), accepting("/picture")).await;
    assert_eq!(
        (reply.ok(), reply.header("content-encoding")),
        ("png", None)
    );
}

#[tokio::test]
async fn a_stream_is_decoded_and_encoded_as_it_goes() {
    let (server, data) = (Server::start(app(&Steps::default())).await, noise(200_000));
    for protocol in PROTOCOLS {
        let request =
            compressed("/echo", "application/octet-stream").header("accept-encoding", "gzip");
        let reply = server
            .send(protocol, request.in_pieces(gzip(&data), 3000))
            .await;
        assert_eq!(reply.header("content-length"), None);
        assert!(gunzip(&reply.body) == data);
    }
}

#[tokio::test]
async fn a_flush_passes_through_the_encoder() {
    let steps = Steps::default();
    let mut response = open(&app(&steps), accepting("/flush")).await;
    let mut decoder = flate2::write::GzDecoder::new(Vec::new());
    while decoder.get_ref() != b"first" {
        decoder
            .write_all(&response.chunk().await.unwrap().unwrap())
            .unwrap();
        decoder.flush().unwrap();
    }
    steps.go_on.raise();
    decoder
        .write_all(&response.finish().await.unwrap().body)
        .unwrap();
    assert_eq!(decoder.finish().unwrap(), b"first second");
}

#[tokio::test]
async fn a_failure_behind_the_encoder_breaks_the_response_off() {
    let steps = Steps::default();
    steps.go_on.raise();
    let response = open(&app(&steps), accepting("/flush?fail=true")).await;
    assert!(response.finish().await.is_err());
}

#[tokio::test]
async fn entities_and_forms_are_decoded() {
    let app = app(&Steps::default());
    let members = [gzip(b"[1,"), gzip(b"2]")].concat();
    assert_eq!(
        call(&app, compressed("/sum", "application/json").body(members))
            .await
            .ok(),
        "3"
    );
    let form = compressed("/form", "application/x-www-form-urlencoded").body(gzip(b"name=ada"));
    assert_eq!(call(&app, form).await.ok(), "ada");
    let parts = compressed("/form", MULTIPART).body(gzip(&multipart(&[("name=name", b"ada")])));
    assert_eq!(call(&app, parts).await.ok(), "ada");
}

#[tokio::test]
async fn damaged_gzip_is_a_400() {
    let good = gzip(b"[1,2]");
    let mut bad_checksum = good.clone();
    bad_checksum[good.len() - 5] ^= 1;
    let trailing = [&good[..], b"junk"].concat();
    for body in [
        b"[1,2]".to_vec(),
        good[..good.len() - 1].to_vec(),
        bad_checksum,
        trailing,
    ] {
        let request = compressed("/sum", "application/json").body(body);
        call(&app(&Steps::default()), request).await.problem(400);
    }
}
