//! What a real database keeps of a request, with sqlx, SQLite and a server process.

use std::net::SocketAddr;
use std::path::Path;
use std::process::Stdio;

use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, Lines};
use tokio::net::TcpStream;
use tokio::process::{Child, ChildStdout, Command};

use crate::process::send_signal;
use crate::support::*;

struct Ledger {
    child: Child,
    output: Lines<BufReader<ChildStdout>>,
    address: SocketAddr,
}

impl Ledger {
    async fn start(folder: &Path) -> Self {
        let mut child = Command::new(env!("CARGO_BIN_EXE_ledger-server"))
            .arg(format!("sqlite://{}/ledger.db?mode=rwc", folder.display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .kill_on_drop(true)
            .spawn()
            .unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
        let address = soon(output.next_line()).await.unwrap().unwrap();
        Self {
            child,
            output,
            address: address.parse().unwrap(),
        }
    }

    async fn connect(&self, protocol: Protocol) -> Client {
        Client::over(
            TcpStream::connect(self.address).await.unwrap(),
            protocol,
            "",
        )
        .await
    }

    async fn entries(&self) -> Vec<String> {
        let reply = self
            .connect(Protocol::Http1)
            .await
            .send(get("/entries"))
            .await;
        serde_json::from_str(reply.ok()).unwrap()
    }

    /// Returns once the method has started, with the connection still open.
    async fn begin(&mut self, target: &str) -> Raw {
        let mut raw = Raw::connect(self.address).await;
        raw.write(&format!("POST {target} HTTP/1.1\r\nHost: x\r\n\r\n"))
            .await;
        assert_eq!(
            soon(self.output.next_line()).await.unwrap().unwrap(),
            "waiting"
        );
        raw
    }

    async fn let_go(&mut self) {
        self.child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(b"\n")
            .await
            .unwrap();
    }
}

/// Returns once the server has closed its side too, and so has dropped the request.
async fn hang_up(mut raw: Raw) {
    raw.0.shutdown().await.unwrap();
    assert_eq!(raw.rest().await.unwrap_or_default(), "");
}

#[tokio::test]
async fn a_client_never_sees_a_success_whose_commit_failed() {
    let folder = tempfile::tempdir().unwrap();
    let ledger = Ledger::start(folder.path()).await;
    for protocol in PROTOCOLS {
        let mut client = ledger.connect(protocol).await;
        for target in ["/entries/whole", "/entries/long/streamed"] {
            let orphan = client
                .send(request("POST", &format!("{target}?account=2")))
                .await;
            assert_eq!(orphan.problem(409)["detail"], "the commit was refused");
            assert_eq!(client.send(request("POST", target)).await.status, 200);
        }
    }
    assert_eq!(ledger.entries().await, ["whole", "long", "whole", "long"]);
}

#[tokio::test]
async fn nothing_is_kept_of_a_request_that_fails() {
    let folder = tempfile::tempdir().unwrap();
    let mut ledger = Ledger::start(folder.path()).await;
    let mut client = ledger.connect(Protocol::Http1).await;
    for (failing, status) in [
        (request("POST", "/entries/a/error"), 400),
        (request("POST", "/entries/b/refusal"), 403),
        (request("POST", "/entries/c/nowhere"), 404),
        (request("POST", "/entries/d").header("x-fail", "1"), 500),
        (request("POST", "/entries/e/writer"), 500),
        (request("POST", "/entries/f/panic"), 500),
        (request("POST", "/entries/g/timeout"), 503),
    ] {
        client.send(failing).await.problem(status);
    }
    hang_up(ledger.begin("/entries/h/wait").await).await;
    ledger.let_go().await;

    assert_eq!(
        client.send(request("POST", "/entries/i")).await.ok(),
        "kept"
    );
    assert_eq!(ledger.entries().await, ["i"]);
}

#[tokio::test]
async fn a_hang_up_loses_nothing_of_a_method_that_runs_to_completion() {
    let folder = tempfile::tempdir().unwrap();
    let mut ledger = Ledger::start(folder.path()).await;
    hang_up(ledger.begin("/entries/a/complete").await).await;
    ledger.let_go().await;
    assert_eq!(ledger.entries().await, ["a"]);
}

#[tokio::test]
async fn sigterm_waits_for_a_method_that_runs_to_completion() {
    let folder = tempfile::tempdir().unwrap();
    for (name, has_hung_up) in [("left", true), ("stayed", false)] {
        let mut ledger = Ledger::start(folder.path()).await;
        let mut idle = Raw::connect(ledger.address).await;
        let mut busy = ledger.begin(&format!("/entries/{name}/complete")).await;
        if has_hung_up {
            busy.0.shutdown().await.unwrap();
            busy.rest().await.unwrap_or_default();
        }
        send_signal(&ledger.child, "TERM").await;
        // The server has no grace period, so it closes every connection at once.
        assert_eq!(idle.rest().await.unwrap_or_default(), "");
        assert_eq!(busy.rest().await.unwrap_or_default(), "");

        ledger.let_go().await;
        assert!(soon(ledger.child.wait()).await.unwrap().success());
    }
    assert_eq!(
        Ledger::start(folder.path()).await.entries().await,
        ["left", "stayed"]
    );
}
