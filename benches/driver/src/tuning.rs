//! What a user gains from another allocator, link-time optimisation or a SIMD JSON crate.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result};
use bench_harness::Workload;

use crate::{
    callgrind, check, contender,
    options::Options,
    report::{Section, Table, ratio},
    statistics::median_ratio,
    system, timed,
};

const ROUNDS: usize = 11;
const BINARY: &str = "bench-jaxrs";

/// One way to build the jaxrs contender.
struct Variant {
    name: &'static str,
    profile: &'static str,
    features: &'static str,
}

const DEFAULT: Variant = Variant {
    name: "default",
    profile: "release",
    features: "",
};

const TUNED: [Variant; 3] = [
    Variant {
        name: "mimalloc",
        features: "bench-jaxrs/mimalloc",
        ..DEFAULT
    },
    Variant {
        name: "LTO",
        profile: "lto",
        ..DEFAULT
    },
    Variant {
        name: "sonic-rs",
        features: "bench-jaxrs/sonic-rs",
        ..DEFAULT
    },
];

impl Variant {
    /// Builds this variant, and keeps a copy that the next variant's build does not overwrite.
    fn build(&self) -> Result<()> {
        let mut cargo = contender::cargo_build(self.profile);
        system::run(cargo.args(["--bin", BINARY, "--features", self.features]))?;
        let built = system::target_dir().join(self.profile).join(BINARY);
        fs::copy(built, self.executable()?)?;
        Ok(())
    }

    fn executable(&self) -> Result<PathBuf> {
        Ok(system::scratch_dir("tuning")?.join(self.name))
    }

    fn instructions(&self, workload: &Workload) -> Result<f64> {
        let (name, executable) = (format!("jaxrs-{}", self.name), self.executable()?);
        check::answer(&executable, workload)
            .with_context(|| format!("{name} fails {}", workload.name))?;
        Ok(callgrind::in_process(&name, &executable, workload)?.instructions)
    }
}

pub fn measure(options: &Options, workloads: &[Workload]) -> Result<Section> {
    let rounds = options.rounds.unwrap_or(ROUNDS);
    // The default comes last, so that it is the one left in `target/release`.
    let mut entrants = Vec::new();
    for variant in TUNED.iter().chain([&DEFAULT]) {
        variant.build()?;
        entrants.push((variant.executable()?, 1));
    }

    let mut table = Table::new("workload");
    table.columns(TUNED.map(|variant| variant.name));
    for workload in workloads {
        eprintln!("tuning {}", workload.name);
        let default_instructions = DEFAULT.instructions(workload)?;
        let rates = timed::alternate(&entrants, workload, rounds)?;
        let default_rates = &rates[TUNED.len()];
        let mut cells = Vec::new();
        for (variant, rates) in TUNED.iter().zip(&rates) {
            let instructions = variant.instructions(workload)? / default_instructions;
            let time = median_ratio(rates, default_rates, |rate| rate.recip());
            cells.push(Some(format!("{} / {}", ratio(instructions), ratio(time))));
        }
        table.row(&workload.name, cells);
    }
    let caption = format!(
        "Instructions / time per request in process, as shares of the default build's. \
        Times are medians of {}. {}.",
        timed::method(rounds),
        system::description()?
    );
    Ok(Section::new("tuning", format!("{table}\n{caption}\n")))
}
