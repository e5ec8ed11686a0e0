use std::io;
use std::net::SocketAddr;

use jaxrs::server::{Servable, Serve};
use jaxrs::{Application, RouterExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;

use super::{Client, Flag, Log, Protocol, Raw, Reply, Request, soon};

/// `jaxrs::serve` on a free port of the loopback interface.
pub(crate) struct Server {
    pub(crate) address: SocketAddr,
    prefix: &'static str,
    stop: Flag,
    task: JoinHandle<io::Result<()>>,
}

impl Server {
    pub(crate) async fn start(app: Application) -> Self {
        Self::with(app, |serve| serve).await
    }

    /// The application on its own, and mounted in an axum router. Clients add the prefix.
    pub(crate) async fn alone_and_mounted(app: Application) -> [Self; 2] {
        let (router, limits) = (
            axum::Router::new().mount("/api", app.clone()),
            app.limits().clone(),
        );
        let mut mounted = Self::with(router, |serve| serve.timeouts_from(&limits)).await;
        mounted.prefix = "/api";
        [Self::start(app).await, mounted]
    }

    pub(crate) async fn with<M>(
        service: impl Servable<M>,
        configure: impl FnOnce(Serve) -> Serve,
    ) -> Self {
        Log::install();
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (address, stop) = (listener.local_addr().unwrap(), Flag::default());
        let mut signal = stop.0.subscribe();
        let serve =
            jaxrs::serve(listener, service).shutdown_on(async move { signal.changed().await });
        let task = tokio::spawn(configure(serve).into_future());
        Self {
            address,
            prefix: "",
            stop,
            task,
        }
    }

    pub(crate) async fn connect(&self, protocol: Protocol) -> Client {
        let stream = TcpStream::connect(self.address).await.unwrap();
        stream.set_nodelay(true).unwrap();
        Client::over(stream, protocol, self.prefix).await
    }

    pub(crate) async fn raw(&self) -> Raw {
        Raw::connect(self.address).await
    }

    /// One request, on a connection of its own.
    pub(crate) async fn send(&self, protocol: Protocol, request: Request) -> Reply {
        self.connect(protocol).await.send(request).await
    }

    pub(crate) fn begin_shutdown(&self) {
        self.stop.raise();
    }

    pub(crate) fn has_stopped(&self) -> bool {
        self.task.is_finished()
    }

    pub(crate) async fn stopped(&mut self) {
        soon(&mut self.task).await.unwrap().unwrap();
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.task.abort();
    }
}
