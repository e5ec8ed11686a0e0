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
mod twins;

use anyhow::Result;

use self::options::{Options, Part};

fn main() -> Result<()> {
    let options = Options::from_args()?;
    if options.parts.iter().any(|part| *part != Part::Builds) {
        contender::build(&options)?;
        check::answers(&options)?;
    }
    for part in &options.parts {
        let section = match part {
            Part::Check => continue,
            Part::InProcess => instructions::in_process(&options)?,
            Part::Served => instructions::served(&options)?,
            Part::Loopback => loopback::measure(&options)?,
            Part::Builds => builds::measure(&options)?,
        };
        println!("{section}");
        if options.writes {
            section.write()?;
        }
    }
    Ok(())
}
