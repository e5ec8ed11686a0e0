//! A contender's command line: `serve WORKLOAD`, or `call WORKLOAD COUNT`.

use std::{env, io, net, process, thread};

use crate::Workload;

/// What the driver asks of a contender.
pub struct Task {
    pub workload: Workload,
    /// How many requests to make in process. Without a count, the contender serves.
    pub calls: Option<u32>,
}

impl Task {
    /// Reads the process's arguments, and exits if they make no sense.
    pub fn from_args() -> Self {
        Self::parse(&env::args().skip(1).collect::<Vec<_>>()).unwrap_or_else(|| {
            let names: Vec<_> = Workload::all().into_iter().map(|each| each.name).collect();
            eprintln!("usage: serve WORKLOAD | call WORKLOAD COUNT");
            eprintln!("workloads: {}", names.join(", "));
            process::exit(2)
        })
    }

    fn parse(args: &[String]) -> Option<Self> {
        let (name, calls) = match args {
            [verb, name] if verb == "serve" => (name, None),
            [verb, name, count] if verb == "call" => (name, Some(count.parse().ok()?)),
            _ => return None,
        };
        let workload = Workload::named(name)?;
        Some(Self { workload, calls })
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
