//! Measures how throughput grows from one thread to two, which reveals contention.

use anyhow::Result;
use bench_harness::Workload;

use crate::{
    options::{Options, Part},
    report::{Section, Table, ratio, thousands},
    statistics::{median, median_ratio},
    system, timed,
};

const ROUNDS: usize = 21;

pub fn measure(options: &Options, workloads: &[Workload]) -> Result<Section> {
    let rounds = options.rounds.unwrap_or(ROUNDS);
    let mut markdown = String::new();
    for workload in workloads {
        eprintln!("timing {} on one thread and on two", workload.name);
        let contenders = options.running(Part::Threads, workload);
        let entrants: Vec<_> = contenders
            .iter()
            .flat_map(|contender| [1, 2].map(|threads| (contender.executable(workload), threads)))
            .collect();
        let rates = timed::alternate(&entrants, workload, rounds)?;

        let mut table = Table::new(&format!("{}, requests/s", workload.name));
        table.columns(["one thread", "two threads", "two ÷ one"]);
        for (contender, [one, two]) in contenders.iter().zip(rates.as_chunks().0) {
            let medians = [one, two].map(|rates| thousands(median(rates.iter().copied())));
            let growth = ratio(median_ratio(two, one, |rate| *rate));
            table.row(
                &contender.to_string(),
                medians.into_iter().chain([growth]).map(Some),
            );
        }
        markdown += &format!("{table}\n");
    }
    markdown += &format!(
        "Medians of {}. {}.\n",
        timed::method(rounds),
        system::description()?
    );
    Ok(Section::new("threads", markdown))
}
