//! Just enough of an HTTP/1.1 client to keep several requests in flight from one thread.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::{SocketAddr, TcpStream},
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use bench_harness::Workload;

const PATIENCE: Duration = Duration::from_secs(120);

/// One kept-alive connection, for one workload.
pub struct Client<'a> {
    stream: BufReader<TcpStream>,
    workload: &'a Workload,
    request: Vec<u8>,
}

impl<'a> Client<'a> {
    pub fn connect(address: SocketAddr, workload: &'a Workload) -> Result<Self> {
        let stream = TcpStream::connect(address)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;

        let mut request = Vec::new();
        let (method, target) = (workload.method, &workload.target);
        write!(request, "{method} {target} HTTP/1.1\r\n")?;
        if !workload.headers.iter().any(|(name, _)| *name == "Host") {
            request.extend(b"host: localhost\r\n");
        }
        for (name, value) in &workload.headers {
            write!(request, "{name}: {value}\r\n")?;
        }
        if !workload.body.is_empty() {
            write!(request, "content-length: {}\r\n", workload.body.len())?;
        }
        request.extend(b"\r\n");
        request.extend(&workload.body);
        Ok(Self {
            stream: BufReader::new(stream),
            workload,
            request,
        })
    }

    pub fn send(&mut self) -> Result<()> {
        Ok(self.stream.get_mut().write_all(&self.request)?)
    }

    /// Reads an answer, and fails unless it is the one that the workload expects.
    pub fn receive(&mut self) -> Result<()> {
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            ensure!(self.stream.read_line(&mut head)? > 0, "the server hung up");
        }
        let mut headers = [httparse::EMPTY_HEADER; 32];
        let mut response = httparse::Response::new(&mut headers);
        response.parse(head.as_bytes())?;
        let status = self.workload.expected_status;
        ensure!(
            response.code == Some(status),
            "the status is wrong:\n{head}"
        );

        let header = |name: &str| {
            let mut headers = response.headers.iter();
            let found = headers.find(|header| header.name.eq_ignore_ascii_case(name));
            let found = found.with_context(|| format!("{name} is missing:\n{head}"))?;
            anyhow::Ok(str::from_utf8(found.value)?)
        };
        for &(name, expected) in &self.workload.expected_headers {
            let value = header(name)?.split(';').next();
            ensure!(value == Some(expected), "{name} is wrong:\n{head}");
        }

        let mut body = vec![0; header("content-length")?.parse()?];
        self.stream.read_exact(&mut body)?;
        ensure!(
            body == self.workload.expected_body,
            "the body is wrong: {:.200}",
            String::from_utf8_lossy(&body)
        );
        Ok(())
    }
}
