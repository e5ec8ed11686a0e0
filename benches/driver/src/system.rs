//! Directories, child processes and what Linux knows about them.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    thread,
};

use anyhow::{Context, Result, ensure};

/// The unit of the times in `/proc`, whatever the kernel's own rate.
const TICKS_PER_SECOND: f64 = 100.0;

pub fn benches_dir() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

pub fn project_dir() -> PathBuf {
    benches_dir().join("..")
}

pub fn target_dir() -> PathBuf {
    benches_dir().join("target")
}

/// A directory for one part's files.
pub fn scratch_dir(name: &str) -> Result<PathBuf> {
    let dir = target_dir().join(name);
    fs::create_dir_all(&dir)?;
    Ok(dir)
}

pub fn cargo(workspace: &Path, target_dir: &Path) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(workspace);
    cargo.env("CARGO_TARGET_DIR", target_dir);
    cargo
}

pub fn spawn(command: &mut Command) -> Result<Child> {
    let child = command.spawn();
    child.with_context(|| format!("cannot start {:?}; is it installed?", command.get_program()))
}

pub fn run(command: &mut Command) -> Result<()> {
    let status = spawn(command)?.wait()?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

pub fn output(command: &mut Command) -> Result<String> {
    let output = spawn(command.stdout(Stdio::piped()))?.wait_with_output()?;
    let (status, text) = (output.status, String::from_utf8(output.stdout)?);
    ensure!(status.success(), "{command:?} ended with {status}\n{text}");
    Ok(text)
}

/// The user and system time of a process, in seconds.
pub fn cpu_time(process: u32) -> Result<f64> {
    stat_times(process, 14)
}

/// Like [`cpu_time`], for all the children that this process has waited for, and their descendants.
pub fn children_cpu_time() -> Result<f64> {
    stat_times(std::process::id(), 16)
}

/// The sum of a field of proc_pid_stat(5) and the next one.
fn stat_times(process: u32, field: usize) -> Result<f64> {
    let stat = fs::read_to_string(format!("/proc/{process}/stat"))?;
    let (_, from_third) = stat.rsplit_once(") ").context("malformed stat file")?;
    let times = from_third.split(' ').skip(field - 3).take(2);
    Ok(times.map(str::parse::<f64>).sum::<Result<f64, _>>()? / TICKS_PER_SECOND)
}

/// The processor and compiler, for a table's caption.
pub fn description() -> Result<String> {
    let cpus = fs::read_to_string("/proc/cpuinfo")?;
    let model = cpus
        .lines()
        .find_map(|line| Some(line.strip_prefix("model name")?.split_once(": ")?.1))
        .unwrap_or(env::consts::ARCH);
    let kind = match cpus.contains(" hypervisor") {
        true => "virtual cores",
        false => "cores",
    };
    let rustc = output(Command::new("rustc").arg("--version"))?;
    let rustc = rustc.split(" (").next().unwrap_or_default();
    let cores = thread::available_parallelism()?;
    Ok(format!("{model}, {cores} {kind}, {rustc}"))
}
