//! Measures requests per second in process, where no load generator takes up a core.

use std::{path::PathBuf, process::Command};

use anyhow::{Context, Result};
use bench_harness::Workload;

use crate::{statistics::turns, system};

/// Short rounds, because a machine's speed drifts from one second to the next.
const MILLISECONDS: u32 = 200;

/// An executable, and how many threads call its service.
pub type Entrant = (PathBuf, u32);

/// Each entrant's requests per second in each round. Every round starts a fresh process.
pub fn alternate(
    entrants: &[Entrant],
    workload: &Workload,
    rounds: usize,
) -> Result<Vec<Vec<f64>>> {
    let mut rates = vec![Vec::new(); entrants.len()];
    for round in 0..rounds {
        for at in turns(round, entrants.len()) {
            let (executable, threads) = &entrants[at];
            let mut command = Command::new(executable);
            command.args(["time", &workload.name]);
            command.args([threads.to_string(), MILLISECONDS.to_string()]);
            let rate = system::output(&mut command)?.trim().parse();
            rates[at].push(rate.with_context(|| format!("{command:?} printed no rate"))?);
        }
    }
    Ok(rates)
}

pub fn method(rounds: usize) -> String {
    format!("{rounds} alternating rounds of {MILLISECONDS} ms")
}
