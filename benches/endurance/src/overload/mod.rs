//! Overloads the released server and the current one in the same ways, and compares them.

mod probe;
mod release;
mod scarcity;
pub mod shop;
mod uploads;

use std::fmt::Display;
use std::net::SocketAddr;
use std::path::Path;
use std::process::Command;

use jaxrs::Result;
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;

use crate::client::{Client, Protocol};
use crate::require;
use crate::server::Server;

const CASES: &[&str] = &[
    "uploads",
    "slow-method",
    "slow-senders",
    "trickle",
    "blocking",
    "idle",
    "cap",
    "parsing",
];

/// What one server did in one case.
#[derive(Default)]
struct Findings {
    figures: Vec<(&'static str, String)>,
    /// The bounds that the server broke. Only the current server has to keep them.
    breaches: Vec<&'static str>,
}

impl Findings {
    fn note(&mut self, name: &'static str, figure: impl Display) {
        self.figures.push((name, figure.to_string()));
    }

    fn bound(&mut self, name: &'static str, figure: impl Display, holds: bool) {
        self.note(name, figure);
        self.breaches.extend((!holds).then_some(name));
    }
}

/// Runs the named cases, or all of them.
pub async fn run(names: &[&str]) -> Result<()> {
    let (released, current) = (release::build()?, std::env::current_exe()?);
    let mut breaches = Vec::new();
    println!("| Case | Figure | Release | Now |\n|---|---|---|---|");
    for name in if names.is_empty() { CASES } else { names } {
        let (before, after) = (case(name, &released).await?, case(name, &current).await?);
        for ((figure, before), (_, after)) in before.figures.iter().zip(&after.figures) {
            println!("| {name} | {figure} | {before} | {after} |");
        }
        breaches.extend(after.breaches.iter().map(|figure| (name, *figure)));
    }
    require(breaches.is_empty(), format!("out of bounds: {breaches:?}"))
}

async fn case(name: &str, program: &Path) -> Result<Findings> {
    let cap = if name == "cap" { scarcity::CAP } else { 10_000 };
    let server = Server::run(Command::new(program).args(["shop", &cap.to_string()]))?;
    match name {
        "uploads" => uploads::burst(server, 100).await,
        "slow-method" => uploads::burst(server, 4000).await,
        "slow-senders" => uploads::slow_senders(server).await,
        "trickle" => uploads::trickle(server).await,
        "parsing" => uploads::parsing(server).await,
        "blocking" => scarcity::blocking(server).await,
        "idle" => scarcity::idle(server).await,
        "cap" => scarcity::cap(server).await,
        _ => Err(format!("there is no case `{name}`; the cases are {CASES:?}").into()),
    }
}

async fn connect(address: SocketAddr) -> Result<Client> {
    Client::connect(address, Protocol::Http1).await
}

/// A connection on which the head of a POST has been sent.
async fn announce(address: SocketAddr, target: &str, length: usize) -> Result<TcpStream> {
    let mut stream = TcpStream::connect(address).await?;
    let head = format!(
        "POST {target} HTTP/1.1\r\nHost: localhost\r\n\
         Content-Type: application/json\r\nContent-Length: {length}\r\n\r\n"
    );
    stream.write_all(head.as_bytes()).await?;
    Ok(stream)
}
