//! The command line.

use anyhow::{Context, Result, bail, ensure};
use bench_harness::Workload;
use lexopt::prelude::*;

use crate::contender::Contender;

const USAGE: &str = "\
usage: cargo run -- [PART]... [OPTION]...

Parts (all of them by default):
  check       build the contenders and compare their answers
  in-process  instructions and allocations per call of the tower service
  served      instructions, allocations and system calls per request of the whole server
  loopback    requests per second and latency under wrk; needs an idle machine
  builds      clean and incremental build times; needs an idle machine

Options:
  --write           put the tables and charts into docs/; excludes the options below
  --workloads A,B   these workloads, instead of all (or, for loopback, the basic four)
  --contenders A,B  only these of: match, jaxrs, axum, actix-web, rocket
  --rounds N        rounds of loopback and builds";

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Check,
    InProcess,
    Served,
    Loopback,
    Builds,
}

const PARTS: [(&str, Part); 5] = [
    ("check", Part::Check),
    ("in-process", Part::InProcess),
    ("served", Part::Served),
    ("loopback", Part::Loopback),
    ("builds", Part::Builds),
];

pub struct Options {
    pub parts: Vec<Part>,
    pub writes: bool,
    pub workloads: Vec<Workload>,
    pub has_chosen_workloads: bool,
    pub contenders: Vec<Contender>,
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
            has_chosen_workloads: workloads.is_some(),
            workloads: workloads.unwrap_or_else(Workload::all),
            contenders: contenders.unwrap_or(Contender::ALL.into()),
            rounds,
        })
    }

    /// The chosen contenders that have `workload`.
    pub fn running<'a>(&'a self, workload: &'a Workload) -> impl Iterator<Item = Contender> + 'a {
        let chosen = self.contenders.iter().copied();
        chosen.filter(|contender| contender.has(workload))
    }
}

fn list<T>(parser: &mut lexopt::Parser, find: fn(&str) -> Option<T>) -> Result<Vec<T>> {
    let names = parser.value()?.string()?;
    names
        .split(',')
        .map(|name| find(name).with_context(|| format!("there is none called `{name}`")))
        .collect()
}
