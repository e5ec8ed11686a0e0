use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use futures_util::future::join_all;
use jaxrs::client::{Client, Target};
use serde_json::Value;
use tempfile::TempDir;

use crate::events::next;
use crate::{database_url, header, named};

struct Program {
    process: Child,
    base: String,
}

fn command(folder: &TempDir) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_example-directory"));
    command.arg("127.0.0.1:0").current_dir(folder);
    for name in ["DATABASE_URL", "ADMIN_TOKEN", "TRUST_FORWARDED_HEADERS"] {
        command.env_remove(name);
    }
    command
}

impl Program {
    fn spawn(command: &mut Command) -> Self {
        Self {
            process: command
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
            base: String::new(),
        }
    }

    fn listening(mut self) -> Self {
        let output = BufReader::new(self.process.stdout.as_mut().unwrap());
        let line = output.lines().next().expect("the program ended").unwrap();
        self.base = line.strip_prefix("listening on ").unwrap().to_owned();
        self
    }

    fn at(&self, path: &str) -> Target {
        Client::new().target(format!("{}{path}", self.base))
    }

    async fn read(&self, path: &str) -> Value {
        self.at(path).get().await.unwrap().read().await.unwrap()
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[tokio::test]
async fn it_needs_no_set_up_and_a_write_outlives_a_kill() {
    let folder = TempDir::new().unwrap();
    let first = Program::spawn(&mut command(&folder)).listening();
    assert_eq!(
        first
            .at("/users")
            .post(named("Ada"))
            .await
            .unwrap()
            .status(),
        201
    );
    drop(first);
    assert!(folder.path().join("directory.db").exists());

    let second = Program::spawn(&mut command(&folder)).listening();
    assert_eq!(second.read("/users/1").await["name"], "Ada");
    assert_eq!(
        second.read("/openapi.json").await["servers"][0]["url"],
        second.base
    );
    assert_eq!(second.at("/docs").get().await.unwrap().status(), 200);
}

#[tokio::test]
async fn processes_that_start_together_share_one_file() {
    let folder = TempDir::new().unwrap();
    let spawn = |()| Program::spawn(command(&folder).env("DATABASE_URL", database_url(&folder)));
    let programs = [(); 4].map(spawn).map(Program::listening);
    let mut events = programs[0].at("/events").events().await.unwrap();
    programs[1].at("/users").post(named("Ada")).await.unwrap();
    assert_eq!(
        next(&mut events).await,
        format!("1 created {}/users/1", programs[0].base)
    );

    let writes = programs
        .iter()
        .cycle()
        .take(20)
        .map(|one| one.at("/users").post(named("Bo")));
    for response in join_all(writes).await {
        assert_eq!(response.unwrap().status(), 201);
    }
    assert_eq!(
        programs[3]
            .read("/users?limit=100")
            .await
            .as_array()
            .unwrap()
            .len(),
        21
    );
}

#[tokio::test]
async fn forwarded_headers_count_only_when_asked_for() {
    for (setting, is_trusted) in [("", false), ("true", true)] {
        let folder = TempDir::new().unwrap();
        let program =
            Program::spawn(command(&folder).env("TRUST_FORWARDED_HEADERS", setting)).listening();
        let proxied = program
            .at("/users")
            .header("x-forwarded-host", "proxy.test")
            .header("x-forwarded-prefix", "/hr");
        let base = if is_trusted {
            "http://proxy.test/hr"
        } else {
            &program.base
        };
        let created = proxied.post(named("Ada")).await.unwrap();
        assert_eq!(header(&created, "location"), format!("{base}/users/1"));
    }
}

#[test]
fn a_bad_setting_is_named() {
    let folder = TempDir::new().unwrap();
    for (name, value) in [
        ("TRUST_FORWARDED_HEADERS", "maybe"),
        ("DATABASE_URL", "sqlite://no/such/folder.db"),
    ] {
        let output = command(&folder).env(name, value).output().unwrap();
        assert!(!output.status.success());
        assert!(String::from_utf8_lossy(&output.stderr).contains(value));
    }
}

#[test]
fn another_kind_of_database_is_named_without_its_password() {
    let folder = TempDir::new().unwrap();
    let url = "postgres://ada:secret@localhost/db";
    let output = command(&folder).env("DATABASE_URL", url).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(message.contains("a postgres database"), "{message}");
    assert!(!message.contains("secret"), "{message}");
}

#[tokio::test]
async fn a_database_in_memory_takes_concurrent_writes() {
    let folder = TempDir::new().unwrap();
    let program =
        Program::spawn(command(&folder).env("DATABASE_URL", "sqlite::memory:")).listening();
    let writes = (0..100).map(|_| program.at("/users").post(named("Ada")));
    for response in join_all(writes).await {
        assert_eq!(response.unwrap().status(), 201);
    }
    assert_eq!(program.read("/users/100").await["name"], "Ada");
}
