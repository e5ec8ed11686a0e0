//! Behaviour that can be tested only with the server in its own process.

use std::net::SocketAddr;
use std::process::Stdio;

use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::net::TcpStream;
use tokio::process::{Child, Command};

use crate::support::*;

const DESCRIPTORS: usize = 24;

async fn start() -> (Child, SocketAddr) {
    let mut child = Command::new("sh")
        .args([
            "-c",
            &format!("ulimit -n {DESCRIPTORS} && exec \"$0\""),
            env!("CARGO_BIN_EXE_echo-server"),
        ])
        .stdout(Stdio::piped())
        .kill_on_drop(true)
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    (
        child,
        soon(lines.next_line())
            .await
            .unwrap()
            .unwrap()
            .parse()
            .unwrap(),
    )
}

/// A request that lacks its last four bytes.
async fn begin_echo(address: SocketAddr) -> Raw {
    let mut raw = Raw::connect(address).await;
    raw.write("POST / HTTP/1.1\r\nHost: x\r\nContent-Length: 8\r\n\r\nping")
        .await;
    raw
}

pub(crate) async fn send_signal(child: &Child, signal: &str) {
    let kill = format!("kill -s {signal} {}", child.id().unwrap());
    let status = Command::new("sh").args(["-c", &kill]).status().await;
    assert!(status.unwrap().success());
}

#[tokio::test]
async fn sigterm_and_ctrl_c_finish_the_request_in_flight_and_exit_cleanly() {
    for signal in ["TERM", "INT"] {
        let (mut child, address) = start().await;
        let mut idle = Raw::connect(address).await;
        let mut busy = begin_echo(address).await;
        busy.text_through("ping\r\n").await;

        send_signal(&child, signal).await;
        assert_eq!(idle.rest().await.unwrap(), "");
        assert!(TcpStream::connect(address).await.is_err());

        busy.write("pong").await;
        assert_eq!(busy.rest().await.unwrap(), "4\r\npong\r\n0\r\n\r\n");
        drop(busy);
        assert!(soon(child.wait()).await.unwrap().success());
    }
}

#[tokio::test]
async fn a_further_ctrl_c_ends_the_drain_and_a_further_sigterm_does_not() {
    for first in ["TERM", "INT"] {
        let (mut child, address) = start().await;
        let mut idle = Raw::connect(address).await;
        let mut busy = begin_echo(address).await;
        busy.text_through("ping\r\n").await;
        send_signal(&child, first).await;
        assert_eq!(idle.rest().await.unwrap(), "");

        send_signal(&child, "TERM").await;
        for byte in ["a", "b"] {
            busy.write(byte).await;
            busy.text_through(&format!("{byte}\r\n")).await;
        }

        send_signal(&child, "INT").await;
        assert_eq!(busy.rest().await.unwrap_or_default(), "");
        assert!(soon(child.wait()).await.unwrap().success());
    }
}

#[tokio::test]
async fn the_server_outlasts_running_out_of_descriptors() {
    let (_child, address) = start().await;
    let mut clients = Vec::new();
    for _ in 0..2 * DESCRIPTORS {
        clients.push(begin_echo(address).await);
    }
    // All the clients are waiting by now. So by its second answer, the server has tried to accept
    // too many.
    clients[0].text_through("ping").await;
    clients[0].write("pong").await;
    clients[0].text_through("pong").await;
    assert!(clients[DESCRIPTORS].0.try_read(&mut [0]).is_err());

    for mut client in clients.into_iter().skip(1) {
        assert!(
            client
                .text_through("ping")
                .await
                .starts_with("HTTP/1.1 200")
        );
    }
}
