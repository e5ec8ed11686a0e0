//! Measures jaxrs beside its peers. `cargo run -- --help` lists the parts.

mod awake;
mod builds;
mod callgrind;
mod chart;
mod check;
mod client;
mod contender;
mod instructions;
mod loopback;
mod options;
mod report;
mod statistics;
mod system;
mod threads;
mod timed;
mod tuning;
mod twins;

use std::time::Instant;

use anyhow::Result;

use self::options::{Options, Part};

fn main() -> Result<()> {
    let options = Options::from_args()?;
    for &part in &options.parts {
        let start = Instant::now();
        let workloads = options.workloads(part);
        if !matches!(part, Part::Tuning | Part::Builds) {
            let pairs = options.pairs(part, &workloads);
            contender::build(&pairs)?;
            check::answers(&pairs)?;
        }
        let section = match part {
            Part::Check => continue,
            Part::InProcess => instructions::in_process(&options, &workloads)?,
            Part::Served => instructions::served(&options, &workloads)?,
            Part::Threads => threads::measure(&options, &workloads)?,
            Part::Loopback => loopback::measure(&options, &workloads)?,
            Part::Tuning => tuning::measure(&options, &workloads)?,
            Part::Builds => builds::measure(&options)?,
        };
        println!("{section}");
        if options.writes {
            section.write()?;
        }
        eprintln!("this part took {} s", start.elapsed().as_secs());
    }
    Ok(())
}
