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

    #[get("pieces/{count}")]
    fn pieces(&self, #[path_param] count: usize) -> Response<StreamingOutput> {
        let pieces = StreamingOutput::new(move |mut output| async move {
            for _ in 0..count {
                output.send("a").await?;
            }
            Ok(())
        });
        Response::ok(pieces).etag(EntityTag::strong("v1"))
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

fn tuned(gzip: Gzip) -> Result<Application, jaxrs::BuildError> {
    let steps = Steps::default();
    steps.go_on.raise();
    let builder = Application::builder().bind(steps).resource::<Documents>();
    builder.provider_instance(gzip).build()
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
        let problem = call(&app(&Steps::default()), request).await.problem(400);
        assert!(
            problem["detail"].to_string().contains("not valid gzip"),
            "{problem}"
        );
    }
}

#[tokio::test]
async fn a_response_below_the_least_size_is_left_as_it_is() {
    for target in ["/tagged", "/pieces/5000"] {
        for (min_size, coding, tag) in [(5000, Some("gzip"), "\"v1-gzip\""), (5001, None, "\"v1\"")]
        {
            let app = tuned(Gzip::default().with_min_size(min_size)).unwrap();
            let reply = call(&app, accepting(target)).await;
            assert_eq!(reply.header("content-encoding"), coding, "{target}");
            assert_eq!(reply.header("etag"), Some(tag));
            assert_eq!(reply.header("vary"), Some("Accept-Encoding"));
            let length = reply.body.len().to_string();
            assert_eq!(reply.header("content-length"), Some(&*length));
            let plain = coding.map_or(reply.body.clone(), |_| gunzip(&reply.body));
            assert_eq!(plain, "a".repeat(5000).as_bytes());
        }
    }
}

#[tokio::test]
async fn the_least_size_may_exceed_the_commit_buffer() {
    let app = tuned(Gzip::default().with_min_size(100_000)).unwrap();
    let reply = call(&app, accepting("/pieces/99999")).await;
    assert_eq!(
        (reply.ok().len(), reply.header("content-encoding")),
        (99_999, None)
    );
    let reply = call(&app, accepting("/flush")).await;
    assert_eq!(reply.header("content-encoding"), Some("gzip"));
    assert_eq!(gunzip(&reply.body), b"first second");
}

#[tokio::test]
async fn the_level_goes_from_0_to_9() {
    let mut lengths = Vec::new();
    for level in [0, 1, 9] {
        let app = tuned(Gzip::default().with_level(level)).unwrap();
        let reply = call(&app, accepting("/tagged")).await;
        assert_eq!(gunzip(&reply.body).len(), 5000);
        lengths.push(reply.body.len());
    }
    assert!(
        lengths[0] > 5000 && lengths[1] < 500 && lengths[2] < lengths[1],
        "{lengths:?}"
    );
    let error = tuned(Gzip::default().with_level(10)).unwrap_err();
    assert!(error.to_string().contains("from 0 to 9"), "{error}");
}
