//! The tables of counts, which do not depend on how busy the machine is.

use std::collections::HashMap;

use anyhow::Result;
use bench_harness::{App, Workload};

use crate::{
    callgrind::{self, Cost},
    chart::Chart,
    contender::Contender::{self, Actix, Axum, Jaxrs, Match},
    options::Options,
    report::{Section, Table, Targets, ratio, thousands},
    system,
};

#[derive(Default)]
struct Costs(HashMap<(String, Contender), Cost>);

impl Costs {
    fn measure(
        &mut self,
        contender: Contender,
        workload: &Workload,
        how: fn(Contender, &Workload) -> Result<Cost>,
    ) -> Result<()> {
        let cost = how(contender, workload)?;
        self.0.insert((workload.name.clone(), contender), cost);
        Ok(())
    }

    fn get(&self, workload: &str, contender: Contender) -> Option<&Cost> {
        self.0.get(&(workload.to_owned(), contender))
    }

    fn instructions(&self, workload: &str, contender: Contender) -> Option<f64> {
        Some(self.get(workload, contender)?.instructions)
    }

    fn jaxrs_over(&self, workload: &str, peer: Contender) -> Option<f64> {
        Some(self.instructions(workload, Jaxrs)? / self.instructions(workload, peer)?)
    }

    /// A row for each workload: each contender's cost, then jaxrs's instructions over each peer's.
    fn table(
        &self,
        workloads: &[Workload],
        contenders: &[Contender],
        peers: &[Contender],
        show: fn(&Cost) -> String,
    ) -> Table {
        let mut table = Table::new("workload");
        table.columns(contenders.iter().map(Contender::to_string));
        table.columns(peers.iter().map(|peer| format!("jaxrs ÷ {peer}")));
        for Workload { name, .. } in workloads {
            let costs = contenders
                .iter()
                .map(|each| self.get(name, *each).map(show));
            let ratios = peers.iter().map(|peer| self.jaxrs_over(name, *peer));
            table.row(name, costs.chain(ratios.map(|value| value.map(ratio))));
        }
        table
    }
}

pub fn in_process(options: &Options) -> Result<Section> {
    let mut costs = Costs::default();
    for workload in &options.workloads {
        eprintln!("counting in process: {}", workload.name);
        for contender in options.running(workload).filter(|c| c.is_tower_service()) {
            costs.measure(contender, workload, callgrind::in_process)?;
        }
    }
    let table = costs.table(
        &options.workloads,
        &[Match, Jaxrs, Axum],
        &[Match, Axum],
        |cost| format!("{} / {:.0}", thousands(cost.instructions), cost.allocations),
    );
    let caption = format!(
        "Instructions / allocations per request. {}.",
        system::description()?
    );
    let markdown = format!("{table}\n{caption}\n\n{}", in_process_targets(&costs));
    Ok(Section::new("in-process", markdown))
}

fn in_process_targets(costs: &Costs) -> Targets {
    let basic = Workload::basic().map(|workload| workload.name);
    let each = |figure: &dyn Fn(&str) -> Option<f64>| basic.each_ref().map(|name| figure(name));
    let extra_allocations = |name: &str| {
        let allocations = |of| Some(costs.get(name, of)?.allocations.round());
        Some(allocations(Jaxrs)? - allocations(Match)?)
    };
    let growth = costs
        .instructions("routes-1000", Jaxrs)
        .zip(costs.instructions("routes-10", Jaxrs))
        .map(|(large, small)| large / small);

    let mut targets = Targets::new();
    targets.at_most(
        "instructions ÷ axum's",
        0.70,
        &each(&|name| costs.jaxrs_over(name, Axum)),
    );
    targets.count_at_most("allocations − match's", 3.0, &each(&extra_allocations));
    targets.at_most(
        "mounted ÷ nested in axum",
        1.15,
        &each(&|name| costs.jaxrs_over(&format!("mounted-{name}"), Axum)),
    );
    targets.at_most("1,000 routes ÷ 10 routes", 1.15, &[growth]);
    targets.at_most(
        "instructions ÷ match's (long-term goal)",
        1.15,
        &each(&|name| costs.jaxrs_over(name, Match)),
    );
    targets
}

pub fn served(options: &Options) -> Result<Section> {
    let mut workloads = options.workloads.clone();
    workloads.retain(|workload| workload.app != App::Mounted);
    let mut costs = Costs::default();
    for workload in &workloads {
        eprintln!("counting served: {}", workload.name);
        for contender in options.running(workload) {
            costs.measure(contender, workload, callgrind::served)?;
        }
    }
    let table = costs.table(&workloads, &Contender::ALL, &[Axum, Actix], |cost| {
        let instructions = thousands(cost.instructions);
        let (allocations, system_calls) = (cost.allocations, cost.system_calls);
        format!("{instructions} / {allocations:.0} / {system_calls:.1}")
    });
    let caption = format!(
        "User-space instructions / allocations / system calls per request. {}.",
        system::description()?
    );
    let chart = Chart::of_basic_workloads(
        "Instructions per request, whole server (fewer is better)",
        |workload, contender| costs.instructions(workload, contender),
    );
    Ok(Section::new("served", format!("{table}\n{caption}\n")).with_chart(chart))
}
