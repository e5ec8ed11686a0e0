//! A small GET, sent again and again while something else loads the server.

use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use jaxrs::Result;

const INTERVAL: Duration = Duration::from_millis(10);

/// The probe has its own thread, so that the other clients' work does not count as latency.
pub struct Probe {
    stop: Sender<()>,
    thread: JoinHandle<io::Result<Vec<Duration>>>,
}

impl Probe {
    pub fn start(address: SocketAddr) -> Result<Self> {
        let (mut stream, (stop, stopped)) = (TcpStream::connect(address)?, mpsc::channel());
        let thread = thread::spawn(move || {
            let mut times = vec![ping(&mut stream)?];
            while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                times.push(ping(&mut stream)?);
            }
            Ok(times)
        });
        Ok(Self { stop, thread })
    }

    /// The median and the 99th percentile, in milliseconds. Fails if any GET did.
    pub fn finish(self) -> Result<String> {
        drop(self.stop);
        let mut times = self.thread.join().map_err(|_| "the probe panicked")??;
        times.sort();
        let [median, p99] = [50, 99].map(|at| times[times.len() * at / 100].as_secs_f64() * 1e3);
        Ok(format!("{median:.1} / {p99:.1}"))
    }

    /// Probes for one second, and returns the latencies.
    pub async fn sample(address: SocketAddr) -> Result<String> {
        let probe = Self::start(address)?;
        tokio::time::sleep(Duration::from_secs(1)).await;
        probe.finish()
    }
}

fn ping(stream: &mut TcpStream) -> io::Result<Duration> {
    let (began, mut reply) = (Instant::now(), [0; 512]);
    stream.write_all(b"GET /ping HTTP/1.1\r\nHost: localhost\r\n\r\n")?;
    let length = stream.read(&mut reply)?;
    match reply[..length].ends_with(b"pong") {
        true => Ok(began.elapsed()),
        false => Err(io::Error::other("a small GET failed")),
    }
}
