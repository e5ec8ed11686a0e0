//! The programs that are measured: building them, and starting them as servers.

use std::{
    fmt,
    io::{BufRead, BufReader},
    net::{Ipv4Addr, SocketAddr},
    path::PathBuf,
    process::{Child, Command, Stdio},
};

use anyhow::{Context, Result};
use bench_harness::{App, Workload};

use crate::system;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Contender {
    Match,
    Jaxrs,
    Axum,
    Actix,
    Rocket,
}

impl Contender {
    pub const ALL: [Self; 5] = [
        Self::Match,
        Self::Jaxrs,
        Self::Axum,
        Self::Actix,
        Self::Rocket,
    ];

    pub fn named(name: &str) -> Option<Self> {
        let is_named = |each: &Self| each.to_string().eq_ignore_ascii_case(name);
        Self::ALL.into_iter().find(is_named)
    }

    pub fn is_tower_service(self) -> bool {
        matches!(self, Self::Match | Self::Jaxrs | Self::Axum)
    }

    pub fn has(self, workload: &Workload) -> bool {
        match self {
            Self::Jaxrs | Self::Axum => true,
            Self::Match | Self::Actix => workload.app == App::Tickets || !workload.is_mounted,
            Self::Rocket => workload.app != App::Tickets && !workload.is_mounted,
        }
    }

    pub fn executable(self, workload: &Workload) -> PathBuf {
        system::target_dir()
            .join("release")
            .join(self.binary(workload))
    }

    fn package(self) -> &'static str {
        match self {
            Self::Match => "bench-plain",
            Self::Jaxrs => "bench-jaxrs",
            Self::Axum => "bench-axum",
            Self::Actix => "bench-actix",
            Self::Rocket => "bench-rocket",
        }
    }

    fn binary(self, workload: &Workload) -> &'static str {
        match (self, workload.app) {
            (Self::Jaxrs, App::Table(_)) => "bench-jaxrs-tables",
            _ => self.package(),
        }
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Match => "match",
            Self::Jaxrs => "jaxrs",
            Self::Axum => "axum",
            Self::Actix => "actix-web",
            Self::Rocket => "Rocket",
        })
    }
}

/// Builds the binaries that these contenders need for these workloads.
pub fn build(pairs: &[(Contender, &Workload)]) -> Result<()> {
    let mut binaries: Vec<_> = pairs
        .iter()
        .map(|(each, workload)| each.binary(workload))
        .collect();
    binaries.sort_unstable();
    binaries.dedup();

    // Rocket is built separately, so that the features it enables in shared crates do not affect
    // the others.
    let rocket = Contender::Rocket.package();
    if binaries.contains(&rocket) {
        binaries.retain(|binary| *binary != rocket);
        let mut cargo = system::cargo(&system::benches_dir(), &system::target_dir());
        system::run(cargo.args(["build", "--release", "--package", rocket]))?;
    }
    if !binaries.is_empty() {
        let binaries = binaries.iter().flat_map(|binary| ["--bin", binary]);
        system::run(cargo_build("release").args(binaries))?;
    }
    Ok(())
}

/// A `cargo build` that always names the same packages, so that they share one build of each
/// dependency. The caller selects among them with `--bin`.
pub fn cargo_build(profile: &str) -> Command {
    let mut cargo = system::cargo(&system::benches_dir(), &system::target_dir());
    cargo.args(["build", "--profile", profile]);
    for contender in Contender::ALL {
        if contender != Contender::Rocket {
            cargo.args(["--package", contender.package()]);
        }
    }
    cargo
}

/// A contender that is listening on loopback. Dropping it ends the process.
pub struct Server {
    process: Child,
    pub address: SocketAddr,
}

impl Server {
    /// `command` is a contender's executable, perhaps behind a wrapper such as valgrind.
    pub fn start(mut command: Command, workload: &Workload) -> Result<Self> {
        command.args(["serve", &workload.name]);
        let mut process = system::spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()))?;
        let mut line = String::new();
        BufReader::new(process.stdout.take().context("no output")?).read_line(&mut line)?;
        let port = line.trim().parse();
        let port = port.with_context(|| format!("{command:?} announced no port"))?;
        Ok(Self {
            process,
            address: (Ipv4Addr::LOCALHOST, port).into(),
        })
    }

    pub fn id(&self) -> u32 {
        self.process.id()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // `wait` first closes the server's standard input, which tells it to exit.
        let _ = self.process.wait();
    }
}
