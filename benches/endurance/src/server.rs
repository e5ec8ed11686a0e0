//! The server as a process of its own, so that its memory and descriptors can be watched.

use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::thread::JoinHandle;

use jaxrs::Result;

use crate::app;

/// The child process's entry point.
#[tokio::main(worker_threads = 2)]
pub async fn serve() -> Result<()> {
    std::panic::set_hook(Box::new(|panic| {
        eprintln!("{}", panic.to_string().replace('\n', " "))
    }));
    LazyLock::force(&app::BLOCK);
    let (app, listener) = (
        app::build()?,
        tokio::net::TcpListener::bind("127.0.0.1:0").await?,
    );
    println!("{}", listener.local_addr()?);
    Ok(jaxrs::serve(listener, app).await?)
}

pub struct Server {
    child: Child,
    pub address: SocketAddr,
    complaints: Option<JoinHandle<Vec<String>>>,
}

impl Server {
    pub fn start() -> Result<Self> {
        Self::run(Command::new(std::env::current_exe()?).arg("serve"))
    }

    /// Starts a server that prints its address.
    pub fn run(command: &mut Command) -> Result<Self> {
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let (stdout, stderr) = child
            .stdout
            .take()
            .zip(child.stderr.take())
            .ok_or("no pipes")?;
        let address = BufReader::new(stdout)
            .lines()
            .next()
            .ok_or("the server did not start")??
            .parse()?;
        let log = BufReader::new(stderr).lines().map_while(Result::ok);
        let complaints =
            std::thread::spawn(|| log.filter(|line| !line.contains(app::PLANTED)).collect());
        Ok(Self {
            child,
            address,
            complaints: Some(complaints),
        })
    }

    /// The server's resident memory, in MiB.
    pub fn resident(&self) -> Result<f64> {
        Ok(status(self.child.id(), "VmRSS:")? / 1024.0)
    }

    /// The server's peak resident memory, in MiB.
    pub fn peak_resident(&self) -> Result<f64> {
        Ok(status(self.child.id(), "VmHWM:")? / 1024.0)
    }

    pub fn threads(&self) -> Result<f64> {
        status(self.child.id(), "Threads:")
    }

    pub fn descriptors(&self) -> Result<usize> {
        Ok(std::fs::read_dir(format!("/proc/{}/fd", self.child.id()))?.count())
    }

    /// Stops the server, and returns what it has logged apart from the planted faults.
    pub fn into_log(mut self) -> Result<Vec<String>> {
        self.child.kill()?;
        let log = self.complaints.take().and_then(|log| log.join().ok());
        Ok(log.ok_or("the log was lost")?)
    }

    /// Fails if the server has logged any fault but the planted ones.
    pub fn stop(self) -> Result<()> {
        let complaints = self.into_log()?;
        match complaints.first() {
            Some(first) => Err(format!(
                "{} faults were logged; the first: {first}",
                complaints.len()
            )
            .into()),
            None => Ok(()),
        }
    }
}

/// A field of a process's status. Memory is in KiB.
pub fn status(process: u32, field: &str) -> Result<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix(field))
        .ok_or("no such field")?;
    Ok(line.trim_end_matches("kB").trim().parse()?)
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
