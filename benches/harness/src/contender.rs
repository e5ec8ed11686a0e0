//! A contender's command line.

use std::{env, io, net, process, thread, time::Duration};

use crate::{Calls, Workload, log};

const USAGE: &str = "serve WORKLOAD | call WORKLOAD COUNT | time WORKLOAD THREADS MILLISECONDS";

/// What the driver asks of a contender.
pub struct Task {
    pub workload: Workload,
    pub mode: Mode,
}

#[derive(Clone, Copy)]
pub enum Mode {
    Serve,
    InProcess(Calls),
}

impl Task {
    /// Reads the process's arguments, and exits if they make no sense. For a traced workload, it
    /// also installs the subscriber.
    pub fn from_args() -> Self {
        let args: Vec<String> = env::args().skip(1).collect();
        let args: Vec<&str> = args.iter().map(String::as_str).collect();
        let Some(task) = Self::parse(&args) else {
            let names: Vec<_> = Workload::all().into_iter().map(|each| each.name).collect();
            eprintln!("usage: {USAGE}\nworkloads: {}", names.join(", "));
            process::exit(2)
        };
        if task.workload.is_traced {
            log::install();
        }
        task
    }

    fn parse(args: &[&str]) -> Option<Self> {
        let (name, mode) = match *args {
            ["serve", name] => (name, Mode::Serve),
            ["call", name, count] => (name, Mode::InProcess(Calls::Counted(count.parse().ok()?))),
            ["time", name, threads, millis] => {
                let calls = Calls::Timed {
                    threads: threads.parse().ok()?,
                    duration: Duration::from_millis(millis.parse().ok()?),
                };
                (name, Mode::InProcess(calls))
            }
            _ => return None,
        };
        let workload = Workload::named(name)?;
        Some(Self { workload, mode })
    }
}

/// Runs a future on a single-threaded runtime, which is what an actix-web worker has.
pub fn block_on<T>(future: impl Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .expect("cannot start a runtime")
        .block_on(future)
}

/// Binds a free loopback port and [announces](announce) it.
pub fn listen_blocking() -> io::Result<net::TcpListener> {
    let listener = net::TcpListener::bind("127.0.0.1:0")?;
    announce(listener.local_addr()?.port());
    Ok(listener)
}

/// [`listen_blocking`] for tokio.
pub fn listen() -> io::Result<tokio::net::TcpListener> {
    let listener = listen_blocking()?;
    listener.set_nonblocking(true)?;
    listener.try_into()
}

/// Prints the server's port, and ends the process when its standard input closes, so that no
/// server outlives the driver.
pub fn announce(port: u16) {
    println!("{port}");
    thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        process::exit(0)
    });
}
