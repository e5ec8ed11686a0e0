//! Throughput and latency under wrk, with the server and the client on a core each.

use std::{collections::HashMap, ffi::OsStr, fs, process::Command};

use anyhow::{Context, Result, bail, ensure};
use bench_harness::Workload;

use crate::{
    awake::Awake,
    chart::Chart,
    contender::{
        Contender::{self, Actix, Axum, Jaxrs},
        Server,
    },
    options::{Options, Part},
    report::{Section, Table, ratio, thousands},
    statistics::{median, median_ratio, turns},
    system,
};

/// Many short rounds, because a machine's speed drifts from one second to the next.
const ROUNDS: usize = 21;
const SECONDS: u32 = 1;
const CONNECTIONS: u32 = 64;
const SERVER_CORE: u32 = 0;
const CLIENT_CORE: u32 = 1;

struct Round {
    per_second: f64,
    p99_millis: f64,
    /// The server's CPU time per request, which is meaningful even when wrk is the bottleneck.
    cpu_micros: f64,
}

type Figure = fn(&Round) -> f64;

struct Results(HashMap<(String, Contender), Vec<Round>>);

impl Results {
    fn rounds(&self, workload: &str, contender: Contender) -> Option<&Vec<Round>> {
        self.0.get(&(workload.to_owned(), contender))
    }

    fn median(&self, workload: &str, contender: Contender, figure: Figure) -> Option<f64> {
        Some(median(self.rounds(workload, contender)?.iter().map(figure)))
    }

    fn jaxrs_over(&self, workload: &str, peer: Contender, figure: Figure) -> Option<f64> {
        let (ours, theirs) = (self.rounds(workload, Jaxrs)?, self.rounds(workload, peer)?);
        Some(median_ratio(ours, theirs, figure))
    }

    fn table(
        &self,
        corner: &str,
        names: &[&str],
        figure: Figure,
        show: fn(f64) -> String,
    ) -> Table {
        let mut table = Table::new(corner);
        table.columns(Contender::ALL.map(|contender| contender.to_string()));
        table.columns(["jaxrs ÷ axum", "jaxrs ÷ actix-web"]);
        for name in names {
            let medians = Contender::ALL.map(|each| self.median(name, each, figure).map(show));
            let ratios = [Axum, Actix].map(|peer| self.jaxrs_over(name, peer, figure).map(ratio));
            table.row(name, medians.into_iter().chain(ratios));
        }
        table
    }
}

pub fn measure(options: &Options, workloads: &[Workload]) -> Result<Section> {
    let rounds = options.rounds.unwrap_or(ROUNDS);
    if let Some(refused) = workloads.iter().find(|each| each.expected_status >= 400) {
        bail!(
            "wrk would count every answer to {} as a failure",
            refused.name
        );
    }
    let _awake = Awake::on(&[SERVER_CORE, CLIENT_CORE])?;
    let mut results = Results(HashMap::new());
    for workload in workloads {
        eprintln!("loading over loopback: {}", workload.name);
        alternate(options, workload, rounds, &mut results)?;
    }

    let names: Vec<&str> = workloads.iter().map(|workload| &*workload.name).collect();
    let rates = results.table("requests/s", &names, |round| round.per_second, thousands);
    let p99 = results.table("p99, ms", &names, |round| round.p99_millis, ratio);
    let cpu = results.table("server CPU, µs", &names, |round| round.cpu_micros, ratio);
    let caption = format!(
        "Medians of {rounds} alternating rounds of {SECONDS} s over {CONNECTIONS} connections. {}.",
        system::description()?
    );
    let chart = Chart::new(
        "Requests per second on one core, over loopback (more is better)",
        workloads,
        |workload, contender| results.median(workload, contender, |round| round.per_second),
    );
    let markdown = format!("{rates}\n{p99}\n{cpu}\n{caption}\n");
    Ok(Section::new("loopback", markdown).with_chart(chart))
}

fn alternate(
    options: &Options,
    workload: &Workload,
    rounds: usize,
    results: &mut Results,
) -> Result<()> {
    let contenders = options.running(Part::Loopback, workload);
    for round in 0..rounds {
        for contender in turns(round, contenders.len()).map(|at| contenders[at]) {
            // Start a fresh process each time, so that one lucky memory layout cannot affect all
            // the rounds.
            let command = pinned(SERVER_CORE, contender.executable(workload));
            let measured = load(&Server::start(command, workload)?, workload)
                .with_context(|| format!("{contender} fails {}", workload.name))?;
            let key = (workload.name.clone(), contender);
            results.0.entry(key).or_default().push(measured);
        }
    }
    Ok(())
}

fn load(server: &Server, workload: &Workload) -> Result<Round> {
    let body = system::scratch_dir("wrk")?.join("body");
    fs::write(&body, &workload.body)?;
    let mut wrk = pinned(CLIENT_CORE, "wrk");
    wrk.arg("--threads=1")
        .arg(format!("--connections={CONNECTIONS}"))
        .arg(format!("--duration={SECONDS}"))
        .arg(concat!("--script=", env!("CARGO_MANIFEST_DIR"), "/wrk.lua"));
    for (name, value) in &workload.headers {
        wrk.arg(format!("--header={name}: {value}"));
    }
    wrk.arg(format!("http://{}{}", server.address, workload.target))
        .args(["--", workload.method])
        .arg(body);

    let cpu_before = system::cpu_time(server.id())?;
    let output = system::output(&mut wrk)?;
    let cpu = system::cpu_time(server.id())? - cpu_before;

    let result = output.lines().find_map(|line| line.strip_prefix("result"));
    let figures = result
        .unwrap_or_default()
        .split_whitespace()
        .map(str::parse);
    let [requests, micros, p99, failures] = figures.collect::<Result<Vec<f64>, _>>()?[..] else {
        bail!("wrk printed no result:\n{output}");
    };
    ensure!(requests > 0.0 && failures == 0.0, "wrk reports:\n{output}");
    Ok(Round {
        per_second: requests / micros * 1e6,
        p99_millis: p99 / 1e3,
        cpu_micros: cpu * 1e6 / requests,
    })
}

fn pinned(core: u32, program: impl AsRef<OsStr>) -> Command {
    let mut taskset = Command::new("taskset");
    taskset.args(["--cpu-list", &core.to_string()]).arg(program);
    taskset
}
