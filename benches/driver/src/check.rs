//! Before anything is measured, every contender must give every workload the same answer.

use std::process::Command;

use anyhow::{Context, Result};

use crate::{client::Client, contender::Server, options::Options};

pub fn answers(options: &Options) -> Result<()> {
    let mut count = 0;
    for workload in &options.workloads {
        for contender in options.running(workload) {
            let server = Server::start(Command::new(contender.executable(workload)), workload)?;
            let mut client = Client::connect(server.address, workload)?;
            client
                .send()
                .and_then(|()| client.receive())
                .with_context(|| format!("{contender} fails {}", workload.name))?;
            count += 1;
        }
    }
    eprintln!("all {count} answers agree");
    Ok(())
}
