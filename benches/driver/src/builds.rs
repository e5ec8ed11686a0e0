//! Times debug builds, both clean and after an edit.

use std::{fs, path::Path, process::Command, time::Instant};

use anyhow::Result;

use crate::{
    options::Options,
    report::{Section, Table, ratio},
    statistics::{median, median_ratio, turns},
    system, twins,
};

const CLEAN_ROUNDS: usize = 3;
const EDIT_ROUNDS: usize = 7;

/// The duration of one build, in seconds.
struct Timing {
    wall: f64,
    cpu: f64,
}

/// The timings of each round, first for jaxrs and then for axum.
type Rounds = [Vec<Timing>; 2];

pub fn measure(options: &Options) -> Result<Section> {
    eprintln!("timing rebuilds");
    let edited = after_an_edit(options.rounds.unwrap_or(EDIT_ROUNDS))?;
    eprintln!("timing clean builds");
    let clean = from_nothing(options.rounds.unwrap_or(CLEAN_ROUNDS))?;

    let mut table = Table::new("debug build, s");
    table.columns(["rounds", "jaxrs", "axum", "jaxrs ÷ axum"]);
    for (what, [ours, theirs]) in [("100 endpoints, one edit", edited), ("hello, clean", clean)] {
        let mut row = |clock, figure: fn(&Timing) -> f64| {
            let over_axum = median_ratio(&ours, &theirs, figure);
            let [jaxrs, axum] = [&ours, &theirs].map(|each| median(each.iter().map(figure)));
            let figures = [jaxrs, axum, over_axum].map(ratio);
            let cells = [ours.len().to_string()].into_iter().chain(figures);
            table.row(&format!("{what}: {clock}"), cells.map(Some));
        };
        row("wall", |timing| timing.wall);
        row("CPU", |timing| timing.cpu);
    }
    let caption = format!("Medians of alternating rounds. {}.", system::description()?);
    let markdown = format!("{table}\n{caption}\n");
    Ok(Section::new("builds", markdown))
}

fn after_an_edit(rounds: usize) -> Result<Rounds> {
    let target_dir = system::scratch_dir("builds/warm")?;
    let twins = [twins::JAXRS, twins::AXUM];
    let packages = [twins[0].write()?, twins[1].write()?];
    for package in &packages {
        system::run(&mut build(package, &target_dir))?;
    }
    alternate(rounds, |round, side| {
        twins[side].edit(round + 1)?;
        time(&mut build(&packages[side], &target_dir))
    })
}

fn from_nothing(rounds: usize) -> Result<Rounds> {
    let packages = [
        system::project_dir().join("examples/hello"),
        twins::write_axum_hello()?,
    ];
    alternate(rounds, |_, side| {
        let target_dir = system::scratch_dir("builds/clean")?;
        fs::remove_dir_all(&target_dir)?;
        system::run(system::cargo(&packages[side], &target_dir).args(["fetch", "--quiet"]))?;
        // Users get jaxrs from a registry, and cargo does not compile such crates incrementally.
        time(build(&packages[side], &target_dir).env("CARGO_INCREMENTAL", "0"))
    })
}

fn alternate(rounds: usize, run: impl Fn(usize, usize) -> Result<Timing>) -> Result<Rounds> {
    let mut timings = Rounds::default();
    for round in 0..rounds {
        for side in turns(round, timings.len()) {
            timings[side].push(run(round, side)?);
        }
    }
    Ok(timings)
}

/// A build command with cargo's default debug information, whatever the package's workspace sets.
fn build(package: &Path, target_dir: &Path) -> Command {
    let mut cargo = system::cargo(package, target_dir);
    cargo
        .args(["build", "--quiet"])
        .args(["--config", "profile.dev.debug=true"])
        .args(["--config", r#"profile.dev.package."*".debug=true"#]);
    cargo
}

fn time(command: &mut Command) -> Result<Timing> {
    let (start, cpu_before) = (Instant::now(), system::children_cpu_time()?);
    system::run(command)?;
    Ok(Timing {
        wall: start.elapsed().as_secs_f64(),
        cpu: system::children_cpu_time()? - cpu_before,
    })
}
