//! The tables of instruction counts, which do not depend on how busy the machine is.

use std::{collections::HashMap, path::Path};

use anyhow::Result;
use bench_harness::Workload;

use crate::{
    callgrind::{self, Cost},
    chart::Chart,
    contender::Contender::{self, Actix, Axum, Jaxrs, Match},
    options::{Options, Part},
    report::{Section, Table, ratio, thousands},
    system,
};

struct Costs(HashMap<(String, Contender), Cost>);

impl Costs {
    fn measure(
        pairs: &[(Contender, &Workload)],
        count: fn(&str, &Path, &Workload) -> Result<Cost>,
    ) -> Result<Self> {
        let mut costs = HashMap::new();
        for &(contender, workload) in pairs {
            eprintln!("counting {} on {contender}", workload.name);
            let cost = count(
                &contender.to_string(),
                &contender.executable(workload),
                workload,
            )?;
            costs.insert((workload.name.clone(), contender), cost);
        }
        Ok(Self(costs))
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

    /// Makes a row for each workload: each contender's cost, then the ratio of jaxrs's instructions
    /// to each peer's.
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

pub fn in_process(options: &Options, workloads: &[Workload]) -> Result<Section> {
    let pairs = options.pairs(Part::InProcess, workloads);
    let costs = Costs::measure(&pairs, callgrind::in_process)?;
    let table = costs.table(workloads, &[Match, Jaxrs, Axum], &[Match, Axum], |cost| {
        format!("{} / {:.0}", thousands(cost.instructions), cost.allocations)
    });
    let caption = format!(
        "Instructions / allocations per request. {}.",
        system::description()?
    );
    Ok(Section::new("in-process", format!("{table}\n{caption}\n")))
}

pub fn served(options: &Options, workloads: &[Workload]) -> Result<Section> {
    let pairs = options.pairs(Part::Served, workloads);
    let costs = Costs::measure(&pairs, callgrind::served)?;
    let table = costs.table(workloads, &Contender::ALL, &[Axum, Actix], |cost| {
        let instructions = thousands(cost.instructions);
        let (allocations, system_calls) = (cost.allocations, cost.system_calls);
        format!("{instructions} / {allocations:.0} / {system_calls:.1}")
    });
    let caption = format!(
        "User-space instructions / allocations / system calls per request, over {} connections. {}.",
        callgrind::CONNECTIONS,
        system::description()?
    );
    let chart = Chart::new(
        "Instructions per request, whole server (fewer is better)",
        &Workload::production(),
        |workload, contender| costs.instructions(workload, contender),
    );
    Ok(Section::new("served", format!("{table}\n{caption}\n")).with_chart(chart))
}
