//! Keeps cores from going idle.
//!
//! A virtual core that idles is given back to its host, and waking it can take milliseconds. That
//! would punish a server for being fast enough to wait for its client.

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

/// A thread on each core that spins whenever nothing else wants to run, until this is dropped.
pub struct Awake(Arc<AtomicBool>);

impl Awake {
    pub fn on(cores: &[u32]) -> Result<Self> {
        let awake = Self(Arc::new(true.into()));
        for core in cores {
            let (goes_on, (tell, told)) = (Arc::clone(&awake.0), mpsc::channel());
            thread::spawn(move || {
                let _ = tell.send(fs::read_link("/proc/thread-self"));
                // No `spin_loop` hint: a hypervisor takes that as leave to run something else.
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
