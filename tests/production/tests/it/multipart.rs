//! `multipart/form-data`, as form parameters and as streamed parts.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use futures_util::{StreamExt, stream};
use jaxrs::Bytes;
use jaxrs::multipart::{FilePart, Multipart};
use jaxrs::prelude::*;

use crate::support::*;

#[jaxrs::path("/")]
struct Forms {
    #[inject]
    steps: Steps,
}

#[resource]
impl Forms {
    #[post("fields")]
    fn fields(
        &self,
        #[form_param] age: u8,
        #[form_param] tag: Vec<String>,
        #[form_param] file: Vec<FilePart>,
    ) -> String {
        let sizes: Vec<_> = file.iter().map(|file| file.bytes().len()).collect();
        format!("{age} {tag:?} {sizes:?}")
    }

    #[post("name")]
    fn name(&self, #[form_param] file: Option<FilePart>) -> String {
        file.map_or("no file".into(), |file| {
            format!("<{}>", file.file_name().unwrap())
        })
    }

    /// The content of every part but those named `skip`.
    #[post("join")]
    async fn join(&self, mut form: Multipart) -> jaxrs::Result<Vec<u8>> {
        let mut joined = Vec::new();
        while let Some(mut part) = form.next_part().await? {
            while part.name() != "skip"
                && let Some(chunk) = part.input().chunk().await?
            {
                self.steps.started.raise();
                joined.extend_from_slice(&chunk);
            }
        }
        Ok(joined)
    }

    #[post("until-file")]
    async fn until_file(&self, mut form: Multipart) -> jaxrs::Result<String> {
        while let Some(part) = form.next_part().await? {
            if part.file_name().is_some() {
                return Ok(part.media_type().to_string());
            }
        }
        Err(HttpError::bad_request("no file").into())
    }

    #[post("out-of-turn")]
    async fn out_of_turn(&self, mut form: Multipart) -> jaxrs::Result<Bytes> {
        let mut first = form.next_part().await?.ok_or("no part")?;
        form.next_part().await?;
        Ok(first.input().bytes().await?)
    }
}

fn app(steps: &Steps) -> Application {
    Application::builder()
        .bind(steps.clone())
        .resource::<Forms>()
        .build()
        .unwrap()
}

async fn send(target: &str, body: impl Into<Bytes>) -> Reply {
    call(&app(&Steps::default()), post(target, MULTIPART).body(body)).await
}

#[tokio::test]
async fn parts_are_form_parameters() {
    let body = multipart(&[
        ("name=\"tag\"", "é".as_bytes()),
        ("name=\"file\"; filename=\"a\"", &noise(70_000)),
        ("name=\"age\"", b"36"),
        ("name=\"file\"; filename=\"b\"", b""),
        ("name=\"tag\"", b"a+b%20"),
    ]);
    assert_eq!(
        send("/fields", body).await.ok(),
        r#"36 ["é", "a+b%20"] [70000, 0]"#
    );
    send("/fields", multipart(&[("name=age", b"old")]))
        .await
        .problem(400);
}

#[tokio::test]
async fn a_part_with_no_file_name_and_no_bytes_is_no_file() {
    let blank = ("name=file", &b""[..]);
    assert_eq!(send("/name", multipart(&[blank])).await.ok(), "no file");
    let chosen = ("name=file; filename=a", &b"xy"[..]);
    assert_eq!(send("/name", multipart(&[blank, chosen])).await.ok(), "<a>");
    let body = multipart(&[("name=age", b"1"), ("name=tag", b""), blank, chosen]);
    assert_eq!(send("/fields", body).await.ok(), r#"1 [""] [2]"#);
}

#[tokio::test]
async fn file_names_arrive_intact() {
    let server = Server::start(app(&Steps::default())).await;
    for (name, content, expected) in [
        ("résumé.pdf", "x", "<résumé.pdf>"),
        (r"C:\docs\a.txt", "x", r"<C:\docs\a.txt>"),
        ("", "", "no file"),
        ("", "x", "<>"),
    ] {
        let body = multipart(&[(
            &format!("name=\"file\"; filename=\"{name}\""),
            content.as_bytes(),
        )]);
        let reply = server
            .send(Protocol::Http1, post("/name", MULTIPART).body(body))
            .await;
        assert_eq!(reply.ok(), expected);
    }
}

#[tokio::test]
async fn content_survives_however_the_body_is_cut() {
    let tricky = b"\r\n--edg\r\r\n-\r\n--\r";
    let parts = multipart(&[
        ("name=a", tricky),
        ("name=skip", b"unseen"),
        ("name=b", b""),
        ("name=c", b"z"),
    ]);
    let (app, body) = (
        app(&Steps::default()),
        [b"a preamble\r\n", &parts[..], b"an epilogue"].concat(),
    );
    for size in 1..=body.len() {
        let reply = call(&app, post("/join", MULTIPART).in_pieces(body.clone(), size)).await;
        assert_eq!(
            reply.ok().as_bytes(),
            [&tricky[..], b"z"].concat(),
            "in pieces of {size}"
        );
    }
}

#[tokio::test]
async fn a_part_is_read_while_it_arrives() {
    for protocol in PROTOCOLS {
        let (steps, content) = (Steps::default(), noise(300_000));
        let server = Server::start(app(&steps)).await;
        let mut body = Bytes::from(multipart(&[("name=skip", &content), ("name=a", &content)]));
        let (sender, request) = post("/join", MULTIPART).fed();
        let upload = async move {
            sender.send(Ok(body.split_to(400_000))).unwrap();
            steps.started.raised().await;
            sender.send(Ok(body)).unwrap();
        };
        let (reply, ()) = tokio::join!(server.send(protocol, request), upload);
        assert!(reply.body == content);
    }
}

#[tokio::test]
async fn small_parts_do_not_draw_a_large_one_into_memory() {
    let file = vec![0; 4 << 20];
    let mut parts = vec![("name=a", &b"1"[..]); 900];
    parts.push(("name=f; filename=f", &file));
    let pieces: Vec<_> = multipart(&parts)
        .chunks(16 * 1024)
        .map(Bytes::copy_from_slice)
        .collect();
    let taken = Arc::<AtomicUsize>::default();
    let counter = taken.clone();
    let body = stream::iter(pieces).map(move |piece| {
        counter.fetch_add(piece.len(), SeqCst);
        Ok(piece)
    });
    let reply = call(
        &app(&Steps::default()),
        post("/until-file", MULTIPART).stream(body),
    )
    .await;
    assert_eq!(reply.ok(), "text/plain");
    assert!(taken.load(SeqCst) <= 64 * 1024, "{taken:?}");
}

#[tokio::test]
async fn a_body_that_ends_early_is_a_400() {
    let body = multipart(&[("name=age", b"1"), ("name=tag", b"text")]);
    for length in 0..body.len() - "\r\n".len() {
        for target in ["/join", "/fields"] {
            send(target, body[..length].to_vec()).await.problem(400);
        }
    }
}

#[tokio::test]
async fn a_malformed_form_is_a_400_that_says_why() {
    let endless_head = format!("--edge\r\nX: {}", "a".repeat(200_000));
    let long_boundary = format!("multipart/form-data; boundary={}", "b".repeat(257));
    for (media_type, body, cause) in [
        ("multipart/form-data", "", "has no boundary"),
        (&long_boundary, "", "boundary is longer than 256 bytes"),
        (
            MULTIPART,
            "--edge\r\nX: y\r\n\r\n\r\n--edge--",
            "has no name",
        ),
        (MULTIPART, &endless_head, "within 65536 bytes"),
        (MULTIPART, &"preamble".repeat(20_000), "within 65536 bytes"),
    ] {
        let request = post("/join", media_type).body(body.to_owned());
        let problem = call(&app(&Steps::default()), request).await.problem(400);
        assert!(
            problem["detail"].as_str().unwrap().contains(cause),
            "{problem}"
        );
    }
}

#[tokio::test]
async fn a_part_that_is_read_out_of_turn_does_not_get_anothers_content() {
    send(
        "/out-of-turn",
        multipart(&[("name=a", b"1"), ("name=b", b"2")]),
    )
    .await
    .problem(500);
}
