//! Requests, servers on loopback, and ways to wait for what they do.

mod client;
mod log;
mod message;
mod server;

use std::io::{Read, Write};
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;

pub(crate) use self::client::{Client, PROTOCOLS, Protocol, Raw};
pub(crate) use self::log::Log;
pub(crate) use self::message::{Reply, Request, Streaming, call, get, open, post, request};
pub(crate) use self::server::Server;

/// Awaits `future` with a generous timeout, so that a hang becomes a failure.
pub(crate) async fn soon<T>(future: impl Future<Output = T>) -> T {
    let patience = Duration::from_secs(120);
    tokio::time::timeout(patience, future)
        .await
        .expect("it hangs")
}

/// Polls until `holds` returns true.
pub(crate) async fn until(mut holds: impl FnMut() -> bool) {
    soon(async {
        while !holds() {
            tokio::time::sleep(Duration::from_millis(2)).await;
        }
    })
    .await;
}

/// Something that happens once, and can be waited for.
#[derive(Clone, Default)]
pub(crate) struct Flag(Arc<watch::Sender<bool>>);

impl Flag {
    pub(crate) fn raise(&self) {
        self.0.send_replace(true);
    }

    pub(crate) fn is_raised(&self) -> bool {
        *self.0.borrow()
    }

    pub(crate) async fn raised(&self) {
        let mut flag = self.0.subscribe();
        soon(flag.wait_for(|&is_raised| is_raised)).await.unwrap();
    }

    pub(crate) fn raise_on_drop(&self) -> impl Send + Sync + use<> {
        struct Guard(Flag);

        impl Drop for Guard {
            fn drop(&mut self) {
                self.0.raise();
            }
        }

        Guard(self.clone())
    }
}

/// Flags by which a test and a resource method wait for each other.
#[derive(Clone, Default)]
pub(crate) struct Steps {
    pub(crate) started: Flag,
    pub(crate) go_on: Flag,
    pub(crate) ended: Flag,
}

/// Bytes that do not compress, and in which a misplaced piece shows.
pub(crate) fn noise(length: usize) -> Vec<u8> {
    let step = |state: &u64| Some(state.wrapping_mul(6364136223846793005).wrapping_add(1));
    let states = std::iter::successors(Some(1), step);
    states
        .map(|state| (state >> 56) as u8)
        .take(length)
        .collect()
}

pub(crate) fn gzip(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn gunzip(data: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    flate2::read::GzDecoder::new(data)
        .read_to_end(&mut plain)
        .unwrap();
    plain
}

pub(crate) const MULTIPART: &str = "multipart/form-data; boundary=edge";

/// A body of type [`MULTIPART`], from each part's Content-Disposition parameters and content.
pub(crate) fn multipart(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut body = Vec::new();
    for (parameters, content) in parts {
        write!(
            body,
            "--edge\r\nContent-Disposition: form-data; {parameters}\r\n\r\n"
        )
        .unwrap();
        body.extend_from_slice(content);
        body.extend_from_slice(b"\r\n");
    }
    body.extend_from_slice(b"--edge--\r\n");
    body
}
