//! Checks that every contender gives the same answer to each workload, before anything is measured.

use std::{
    fs::{self, File},
    path::Path,
    process::Command,
};

use anyhow::{Context, Result, ensure};
use bench_harness::{SHOW_LOG, Workload};

use crate::{
    client::Client,
    contender::{Contender, Server},
    system,
};

pub fn answers(pairs: &[(Contender, &Workload)]) -> Result<()> {
    for (contender, workload) in pairs {
        answer(&contender.executable(workload), workload)
            .with_context(|| format!("{contender} fails {}", workload.name))?;
    }
    eprintln!("all {} answers agree", pairs.len());
    Ok(())
}

/// Checks one program's answer, and that it logs one line in a span if the workload is traced.
pub fn answer(executable: &Path, workload: &Workload) -> Result<()> {
    let mut command = Command::new(executable);
    if !workload.is_traced {
        return exchange(command, workload);
    }
    let log = system::scratch_dir("check")?.join("log");
    command.env(SHOW_LOG, "1").stderr(File::create(&log)?);
    let outcome = exchange(command, workload);
    let log = fs::read_to_string(log)?;
    outcome.with_context(|| format!("its log is:\n{log}"))?;

    // Only the request's span contains the path, so this counts the lines logged in that span.
    let (path, _) = workload
        .target
        .split_once('?')
        .unwrap_or((&workload.target, ""));
    let lines = log.lines().filter(|line| line.contains(path)).count();
    ensure!(lines == 1, "it logs {lines} lines for a request:\n{log}");
    Ok(())
}

fn exchange(command: Command, workload: &Workload) -> Result<()> {
    let server = Server::start(command, workload)?;
    let mut client = Client::connect(server.address, workload)?;
    client.send()?;
    client.receive()
}
