//! The command line.

use anyhow::{Context, Result, bail, ensure};
use bench_harness::{App, Workload};
use lexopt::prelude::*;

use crate::contender::Contender;

const USAGE: &str = "\
usage: cargo run -- [PART]... [OPTION]...

Parts (all of them by default):
  check       build the contenders and compare their answers
  in-process  instructions and allocations per call of the tower service
  served      instructions, allocations and system calls per request of the whole server
  threads     requests per second in process, on two threads and on one; needs an idle machine
  loopback    requests per second and latency under wrk; needs an idle machine
  tuning      what mimalloc, LTO and sonic-rs each buy jaxrs; needs an idle machine
  builds      clean and incremental build times; needs an idle machine

Options:
  --write           put the tables and charts into docs/; excludes the options below
  --workloads A,B   these workloads, instead of each part's own
  --contenders A,B  only these of: match, jaxrs, axum, actix-web, rocket
  --rounds N        rounds of the parts that measure time";

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Check,
    InProcess,
    Served,
    Threads,
    Loopback,
    Tuning,
    Builds,
}

const PARTS: [(&str, Part); 7] = [
    ("check", Part::Check),
    ("in-process", Part::InProcess),
    ("served", Part::Served),
    ("threads", Part::Threads),
    ("loopback", Part::Loopback),
    ("tuning", Part::Tuning),
    ("builds", Part::Builds),
];

pub struct Options {
    pub parts: Vec<Part>,
    pub writes: bool,
    workloads: Option<Vec<Workload>>,
    contenders: Vec<Contender>,
    pub rounds: Option<usize>,
}

impl Options {
    pub fn from_args() -> Result<Self> {
        let (mut parts, mut writes) = (Vec::new(), false);
        let (mut workloads, mut contenders, mut rounds) = (None, None, None);
        let mut parser = lexopt::Parser::from_env();
        while let Some(argument) = parser.next()? {
            match argument {
                Value(name) => match PARTS.iter().find(|(known, _)| name == *known) {
                    Some((_, part)) => parts.push(*part),
                    None => bail!("there is no part {name:?}\n\n{USAGE}"),
                },
                Long("write") => writes = true,
                Long("workloads") => workloads = Some(list(&mut parser, Workload::named)?),
                Long("contenders") => contenders = Some(list(&mut parser, Contender::named)?),
                Long("rounds") => rounds = Some(parser.value()?.parse()?),
                Short('h') | Long("help") => {
                    println!("{USAGE}");
                    std::process::exit(0)
                }
                other => bail!("{}\n\n{USAGE}", other.unexpected()),
            }
        }
        let is_whole = workloads.is_none() && contenders.is_none() && rounds.is_none();
        ensure!(is_whole || !writes, "--write records only whole runs");
        ensure!(rounds != Some(0), "--rounds must be at least 1");
        if parts.is_empty() {
            parts.extend(PARTS.map(|(_, part)| part));
        }
        Ok(Self {
            parts,
            writes,
            workloads,
            contenders: contenders.unwrap_or(Contender::ALL.into()),
            rounds,
        })
    }

    /// The workloads chosen on the command line, or else the default ones for `part`.
    pub fn workloads(&self, part: Part) -> Vec<Workload> {
        self.workloads.clone().unwrap_or_else(|| match part {
            Part::Check | Part::InProcess => Workload::all(),
            Part::Served => {
                let mut all = Workload::all();
                all.retain(|workload| Contender::Actix.has(workload));
                all
            }
            Part::Threads => vec![Workload::get_ticket()],
            Part::Loopback => {
                let tickets = [Workload::get_ticket(), Workload::post_ticket()];
                tickets.into_iter().chain(Workload::basic()).collect()
            }
            Part::Tuning => Workload::production().into(),
            Part::Builds => Vec::new(),
        })
    }

    /// The chosen contenders that `part` can measure on `workload`.
    pub fn running(&self, part: Part, workload: &Workload) -> Vec<Contender> {
        let mut contenders = self.contenders.clone();
        contenders.retain(|contender| contender.has(workload));
        contenders.retain(|contender| match (part, contender) {
            (Part::Threads, Contender::Actix) => {
                workload.app == App::Tickets && !workload.is_traced
            }
            (Part::InProcess | Part::Threads, _) => contender.is_tower_service(),
            _ => true,
        });
        contenders
    }

    /// Each workload with each contender that is [running](Self::running) it.
    pub fn pairs<'a>(
        &self,
        part: Part,
        workloads: &'a [Workload],
    ) -> Vec<(Contender, &'a Workload)> {
        let pairs = workloads.iter().flat_map(|workload| {
            let contenders = self.running(part, workload).into_iter();
            contenders.map(move |contender| (contender, workload))
        });
        pairs.collect()
    }
}

fn list<T>(parser: &mut lexopt::Parser, find: fn(&str) -> Option<T>) -> Result<Vec<T>> {
    let names = parser.value()?.string()?;
    names
        .split(',')
        .map(|name| find(name).with_context(|| format!("there is none called `{name}`")))
        .collect()
}
