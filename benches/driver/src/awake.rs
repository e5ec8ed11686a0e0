//! Keeps cores from going idle.
//!
//! An idle virtual core is given back to its host, and waking it can take milliseconds. That would
//! penalise a server that is fast enough to have to wait for its client.

use std::{
    fs, hint,
    process::Command,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc,
    },
    thread,
};

use anyhow::{Context, Result};

use crate::system;

/// Runs a thread on each core that spins whenever nothing else wants to run. Dropping this value
/// stops the threads.
pub struct Awake(Arc<AtomicBool>);

impl Awake {
    pub fn on(cores: &[u32]) -> Result<Self> {
        let awake = Self(Arc::new(true.into()));
        for core in cores {
            let (goes_on, (tell, told)) = (Arc::clone(&awake.0), mpsc::channel());
            thread::spawn(move || {
                let _ = tell.send(fs::read_link("/proc/thread-self"));
                // No `spin_loop` hint, because a hypervisor takes that as permission to run
                // something else.
                while hint::black_box(goes_on.load(Relaxed)) {}
            });
            let thread = told.recv()??;
            let id = thread.file_name().context("a thread has no id")?;
            system::output(Command::new("chrt").args(["--idle", "--pid", "0"]).arg(id))?;
            let pin = ["--cpu-list", "--pid", &core.to_string()];
            system::output(Command::new("taskset").args(pin).arg(id))?;
        }
        Ok(awake)
    }
}

impl Drop for Awake {
    fn drop(&mut self) {
        self.0.store(false, Relaxed);
    }
}
