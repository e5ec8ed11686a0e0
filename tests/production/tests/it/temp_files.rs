//! Uploads that are spooled to a temporary file.

use std::io;
use std::path::PathBuf;

use jaxrs::multipart::{FormData, Multipart, TempFile};
use jaxrs::prelude::*;
use jaxrs::provider::Gzip;
use jaxrs::{Bytes, Limits};
use tempfile::TempDir;

use crate::support::*;

#[jaxrs::path("/")]
struct Uploads;

#[resource]
impl Uploads {
    #[post("whole")]
    fn whole(&self, file: TempFile) -> Response<TempFile> {
        let described = format!(
            "{} {} {:?}",
            file.size(),
            file.media_type(),
            file.file_name()
        );
        Response::ok(file).header("x-file", described)
    }

    #[post("open")]
    fn open(&self, file: tokio::fs::File) -> tokio::fs::File {
        file
    }

    #[post("form")]
    #[body_limit(20 << 20)]
    fn form(&self, #[form_param] title: String, #[form_param] file: Vec<TempFile>) -> String {
        let on_disk = |file: &TempFile| std::fs::metadata(file.path()).unwrap().len();
        let files: Vec<_> = file
            .iter()
            .map(|file| (file.file_name(), on_disk(file)))
            .collect();
        format!("{title} {files:?}")
    }

    #[post("keep")]
    async fn keep(&self, #[query_param] to: PathBuf, file: TempFile) -> io::Result<()> {
        file.persist(to).await
    }

    #[post("panic")]
    fn panic(&self, #[form_param] file: TempFile) {
        panic!("with {} bytes", file.size());
    }

    #[post("parts")]
    async fn parts(&self, mut form: Multipart) -> jaxrs::Result<FormData> {
        let part = form.next_part().await?.ok_or("no part")?;
        Ok(FormData::new().part(part.into_temp_file().await?))
    }

    #[path("located")]
    fn located(&self, #[form_param] title: String) -> Located {
        Located(title)
    }
}

struct Located(String);

#[resource]
impl Located {
    #[post]
    fn upload(&self, #[form_param] file: TempFile) -> io::Result<String> {
        Ok(format!(
            "{} {}",
            self.0,
            std::fs::read_to_string(file.path())?
        ))
    }
}

struct Fixture {
    app: Application,
    folder: TempDir,
}

impl Fixture {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let limits = Limits::default()
            .with_entity_size(1000)
            .with_stream_size(1 << 20);
        let builder = Application::builder().limits(limits.with_temp_dir(folder.path()));
        let app = builder
            .resource::<Uploads>()
            .provider::<Gzip>()
            .build()
            .unwrap();
        Self { app, folder }
    }

    fn file_count(&self) -> usize {
        self.folder.path().read_dir().unwrap().count()
    }

    /// Also waits until no temporary file is left.
    async fn send(&self, request: Request) -> Reply {
        let reply = call(&self.app, request).await;
        until(|| self.file_count() == 0).await;
        reply
    }
}

#[tokio::test]
async fn a_body_larger_than_the_memory_limit_becomes_a_file() {
    let (fixture, content) = (Fixture::new(), noise(500_000));
    let request =
        post("/whole", "video/mp4").header("content-disposition", "attachment; filename=a.mp4");
    let reply = fixture.send(request.in_pieces(content.clone(), 7000)).await;
    assert_eq!(
        reply.header("x-file"),
        Some("500000 video/mp4 Some(\"a.mp4\")")
    );
    assert!(reply.body == content);

    let request = post("/open", "video/mp4").header("content-encoding", "gzip");
    assert!(fixture.send(request.body(gzip(&content))).await.body == content);
    assert_eq!(
        fixture.send(post("/whole", "a/b")).await.header("x-file"),
        Some("0 a/b None")
    );
}

#[tokio::test]
async fn form_parameters_are_spooled_wherever_they_stand() {
    let body = multipart(&[
        ("name=file; filename=a", &vec![b'a'; 9 << 20]),
        ("name=file; filename=\"\"", b""),
        ("name=title", b"T"),
        ("name=file", b""),
        ("name=file; filename=b", b""),
    ]);
    let reply = Fixture::new()
        .send(post("/form", MULTIPART).body(body))
        .await;
    assert_eq!(reply.ok(), r#"T [(Some("a"), 9437184), (Some("b"), 0)]"#);
}

#[tokio::test]
async fn a_part_is_spooled_on_request_or_after_a_locator_has_read_the_form() {
    let fixture = Fixture::new();
    let body = multipart(&[("name=file; filename=a", b"content"), ("name=title", b"T")]);
    assert_eq!(
        fixture
            .send(post("/located", MULTIPART).body(body.clone()))
            .await
            .ok(),
        "T content"
    );
    let reply = fixture.send(post("/parts", MULTIPART).body(body)).await;
    assert!(
        reply.ok().contains(
            "name=\"file\"; filename=\"a\"\r\nContent-Type: text/plain\r\n\r\ncontent\r\n"
        )
    );
}

#[tokio::test]
async fn the_other_fields_keep_the_memory_limit() {
    let fixture = Fixture::new();
    let file = ("name=file; filename=a", &[0; 5000][..]);
    let long_name = format!("name=file; filename={}", "a".repeat(1000));
    for fields in [
        &[("name=title", &[b'x'; 1001][..])][..],
        &[("name=title", &[b'x'; 600]), ("name=unasked", &[b'x'; 600])],
        &[(&long_name, b"")],
    ] {
        let body = multipart(&[&[file], fields].concat());
        let problem = fixture
            .send(post("/form", MULTIPART).body(body))
            .await
            .problem(413);
        assert_eq!(problem["limit"], "entity_size");
    }
}

#[tokio::test]
async fn no_file_is_left_after_a_failure() {
    let fixture = Fixture::new();
    let too_large = post("/whole", "a/b").in_pieces(vec![0; (1 << 20) + 1], 50_000);
    assert_eq!(
        fixture.send(too_large).await.problem(413)["limit"],
        "stream_size"
    );
    let body = multipart(&[("name=file; filename=a", &[0; 5000])]);
    fixture
        .send(post("/form", MULTIPART).body(body.clone()))
        .await
        .problem(400);
    fixture
        .send(post("/panic", MULTIPART).body(body[..4000].to_vec()))
        .await
        .problem(400);
    fixture
        .send(post("/panic", MULTIPART).body(body))
        .await
        .problem(500);
}

#[tokio::test]
async fn no_file_is_left_after_a_hang_up() {
    let fixture = Fixture::new();
    let (sender, request) = post("/whole", "a/b").fed();
    sender.send(Ok(Bytes::from("the start"))).unwrap();
    tokio::select! {
        _ = call(&fixture.app, request) => panic!("the body has not ended"),
        () = until(|| fixture.file_count() == 1) => {}
    }
    until(|| fixture.file_count() == 0).await;
}

#[tokio::test]
async fn a_persisted_file_stays() {
    let fixture = Fixture::new();
    // Where there is one, `/dev/shm` is another file system.
    for folder in [tempfile::tempdir(), tempfile::tempdir_in("/dev/shm")]
        .into_iter()
        .flatten()
    {
        let (path, content) = (folder.path().join("kept"), noise(600_000));
        std::fs::write(&path, "old").unwrap();
        let request = post(&format!("/keep?to={}", path.display()), "a/b");
        assert_eq!(
            fixture.send(request.body(content.clone())).await.status,
            204
        );
        assert!(std::fs::read(path).unwrap() == content);
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

#[tokio::test]
async fn a_missing_folder_is_the_servers_fault() {
    let Fixture { app, folder } = Fixture::new();
    drop(folder);
    call(&app, post("/whole", "a/b").body("x"))
        .await
        .problem(500);
}
