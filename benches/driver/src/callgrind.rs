//! What one request costs, as callgrind counts it.

use std::{fs, path::Path, process::Command};

use anyhow::{Context, Result};
use bench_harness::Workload;

use crate::{client::Client, contender::Server, system};

pub const CONNECTIONS: u32 = 16;
const ALLOCATORS: [&str; 4] = ["malloc", "calloc", "realloc", "posix_memalign"];

/// Callgrind counts `rep stosb` and `rep movsb` once per byte, which would charge actix-web 6,000
/// instructions for one `memset`. These tunables make glibc use its vector loops instead.
const NO_REP: &str =
    "glibc.cpu.x86_rep_stosb_threshold=1000000000:glibc.cpu.x86_rep_movsb_threshold=1000000000";

#[derive(Clone, Copy)]
pub struct Cost {
    pub instructions: f64,
    pub allocations: f64,
    pub system_calls: f64,
}

/// The cost of calling a program's tower service.
pub fn in_process(name: &str, executable: &Path, workload: &Workload) -> Result<Cost> {
    per_request(
        "in-process",
        name,
        executable,
        workload,
        |mut command, count| {
            system::run(command.args(["call", &workload.name, &count.to_string()]))
        },
    )
}

/// The cost to the whole server, with several connections to keep it busy.
pub fn served(name: &str, executable: &Path, workload: &Workload) -> Result<Cost> {
    per_request("served", name, executable, workload, |command, count| {
        let server = Server::start(command, workload)?;
        let mut clients = (0..CONNECTIONS)
            .map(|_| Client::connect(server.address, workload))
            .collect::<Result<Vec<_>>>()?;
        for _ in 0..count / CONNECTIONS {
            clients.iter_mut().try_for_each(Client::send)?;
            clients.iter_mut().try_for_each(Client::receive)?;
        }
        Ok(())
    })
}

/// Measures one request by subtracting a short run from a long one, which cancels start-up and
/// warm-up. The long run's profile stays in `target/profiles`, for `callgrind_annotate`.
fn per_request(
    part: &str,
    name: &str,
    executable: &Path,
    workload: &Workload,
    run: impl Fn(Command, u32) -> Result<()>,
) -> Result<Cost> {
    let profile = format!("{part}.{name}.{}.out", workload.name);
    let profile = system::scratch_dir("profiles")?.join(profile);
    let total = |count| {
        let mut valgrind = Command::new("valgrind");
        valgrind
            .env("GLIBC_TUNABLES", NO_REP)
            .args(["--quiet", "--tool=callgrind"])
            .args(["--collect-systime=yes", "--compress-strings=no"])
            .arg(format!("--callgrind-out-file={}", profile.display()))
            .arg(executable);
        run(valgrind, count).with_context(|| format!("{name} fails {}", workload.name))?;
        read(&profile)
    };
    let (few, many) = match workload.body.len() {
        0..10_000 => (10 * CONNECTIONS, 130 * CONNECTIONS),
        _ => (2 * CONNECTIONS, 5 * CONNECTIONS),
    };
    let (short, long, requests) = (total(few)?, total(many)?, f64::from(many - few));
    Ok(Cost {
        instructions: (long.instructions - short.instructions) / requests,
        allocations: (long.allocations - short.allocations) / requests,
        system_calls: (long.system_calls - short.system_calls) / requests,
    })
}

fn read(profile: &Path) -> Result<Cost> {
    let profile = fs::read_to_string(profile)?;
    let summary = profile
        .lines()
        .find_map(|line| line.strip_prefix("summary: "));
    let mut events = summary.context("the profile has no summary")?.split(' ');
    let mut next_event = || anyhow::Ok(events.next().context("short summary")?.parse::<f64>()?);
    Ok(Cost {
        instructions: next_event()?,
        allocations: calls(&profile, &ALLOCATORS)?,
        // Leave out `clock_gettime`, which is a system call only under valgrind.
        system_calls: next_event()? - calls(&profile, &["clock_gettime"])?,
    })
}

/// How often any of the C library's `functions` was called.
fn calls(profile: &str, functions: &[&str]) -> Result<f64> {
    let (mut total, mut is_wanted) = (0.0, false);
    for line in profile.lines() {
        if let Some(callee) = line.strip_prefix("cfn=") {
            // A name may end in a symbol version or a recursion depth.
            let name = callee.split(['@', '\'']).next().unwrap_or(callee);
            is_wanted = functions.contains(&name);
        } else if let Some(calls) = line.strip_prefix("calls=").filter(|_| is_wanted) {
            total += calls.split(' ').next().unwrap_or(calls).parse::<f64>()?;
        }
    }
    Ok(total)
}
