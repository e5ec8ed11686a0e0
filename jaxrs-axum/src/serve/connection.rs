//! Runs one connection, from its TLS handshake to its close.

use std::{
    future::poll_fn,
    pin::{Pin, pin},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    task::{Context, Poll, Wake, Waker},
    time::Duration,
};

use jaxrs_core::spi::{Completions, Connection};
use tokio::{net::TcpStream, sync::OwnedSemaphorePermit};

use super::{
    BoxError,
    activity::Activity,
    dispatch::Dispatch,
    http2::Http2,
    listener::Client,
    servable::Handler,
    session::{Io, Session},
    shutdown::Stopping,
    socket::{Reset, Socket},
    timeouts::{Timeout, TimeoutLog},
};

/// How many times a connection's activity is sampled within one timeout.
const SAMPLES: u32 = 8;

/// The longest that an idle client is given to close after being asked to, as by HTTP/2's GOAWAY.
const CLOSING_GRACE: Duration = Duration::from_secs(1);

/// What all of a server's connections share.
pub(super) struct Settings {
    pub(super) http2: Http2,
    pub(super) head_timeout: Duration,
    pub(super) stall_timeout: Duration,
    pub(super) timeouts: TimeoutLog,
    pub(super) stopping: Stopping,
    pub(super) completions: Completions,
    #[cfg(feature = "tls")]
    pub(super) tls: Option<super::Tls>,
}

pub(super) async fn run(
    client: Client,
    slot: OwnedSemaphorePermit,
    handler: impl Handler,
    settings: Arc<Settings>,
) {
    let peer = client.peer;
    // Only at debug level: clients often hang up or send invalid requests, and the server is not at
    // fault.
    if let Err(error) = open(client, slot, handler, &settings).await {
        let peer = peer.map(tracing::field::display);
        tracing::debug!(peer, %error, "connection ended early");
    }
}

async fn open(
    client: Client,
    slot: OwnedSemaphorePermit,
    handler: impl Handler,
    settings: &Settings,
) -> Result<(), BoxError> {
    let tcp = client.stream.as_tcp();
    tcp.map(|tcp| tcp.set_nodelay(true)).transpose()?;
    let dispatch = Dispatch {
        handler,
        connection: Arc::new(Connection {
            peer: client.peer,
            local: tcp.map(TcpStream::local_addr).transpose()?,
            is_tls: false,
            completions: settings.completions.clone(),
        }),
        #[cfg(feature = "tls")]
        certificate: None,
        activity: Activity::new(settings.stopping.clone()),
        reset: Reset::default(),
    };
    let (monitor, reset) = (dispatch.activity.monitor(), dispatch.reset.clone());
    let socket = Socket::new(client.stream, slot, monitor, reset);

    #[cfg(feature = "tls")]
    if let Some(tls) = client.tls.as_ref().or(settings.tls.as_ref()) {
        // Boxed, so that plain connections do not carry room for a TLS session.
        return Box::pin(serve_https(tls, socket, dispatch, settings)).await;
    }
    serve_http(socket, dispatch, settings).await
}

#[cfg(feature = "tls")]
async fn serve_https(
    tls: &super::Tls,
    socket: Socket,
    mut dispatch: Dispatch<impl Handler>,
    settings: &Settings,
) -> Result<(), BoxError> {
    let stream = tokio::select! {
        biased;
        stream = tls.accept(socket) => stream?,
        () = settings.stopping.clone().wait() => return Ok(()),
        () = tokio::time::sleep(settings.head_timeout) => {
            settings.timeouts.report(Timeout::Handshake, dispatch.connection.peer);
            return Ok(());
        }
    };
    Arc::make_mut(&mut dispatch.connection).is_tls = true;
    dispatch.certificate = super::ClientCertificate::of(&stream);
    serve_http(stream, dispatch, settings).await
}

async fn serve_http(
    io: impl Io,
    dispatch: Dispatch<impl Handler>,
    settings: &Settings,
) -> Result<(), BoxError> {
    let (monitor, reset) = (dispatch.activity.monitor(), dispatch.reset.clone());
    let peer = dispatch.connection.peer;
    let report = |timeout| settings.timeouts.report(timeout, peer);
    let ended = |result: hyper::Result<()>| {
        if result.as_ref().is_err_and(hyper::Error::is_timeout) {
            report(Timeout::Ping);
        }
        result.map_err(BoxError::from)
    };
    let mut session = Session::new(io, dispatch, &settings.http2);

    let mut stalled = pin!(async {
        let period = settings.stall_timeout / SAMPLES;
        monitor.stalled_for(SAMPLES, period).await;
        // Close with RST, so that the kernel frees the unsent data.
        reset.arm();
        report(Timeout::Stall);
        BoxError::from("the client stopped reading")
    });

    let period = settings.head_timeout / SAMPLES;
    let time_to_close = async {
        tokio::select! {
            () = monitor.idle_for(SAMPLES, period) => report(Timeout::Head),
            () = settings.stopping.clone().wait() => {}
            error = &mut stalled => return Err(error),
        }
        Ok(())
    };
    match until(time_to_close, Pin::new(&mut session)).await {
        Ended::Work(result) => return ended(result),
        Ended::Alarm(result) => result?,
    }

    monitor.dismiss();
    session.graceful_shutdown();
    // hyper would wait forever for the rest of a request head, or for an HTTP/2 client to
    // acknowledge the GOAWAY.
    let time_to_drop = async {
        tokio::select! {
            () = monitor.idle_for(1, period.min(CLOSING_GRACE)) => "timed out waiting for a request".into(),
            error = stalled => error,
        }
    };
    match until(time_to_drop, Pin::new(&mut session)).await {
        Ended::Work(result) => ended(result),
        Ended::Alarm(error) => Err(error),
    }
}

enum Ended<A, W> {
    Alarm(A),
    Work(W),
}

/// Runs `work` until either it or `alarm` completes.
///
/// `work` wakes for every request, but `alarm` seldom does. So `alarm` gets its own waker and is
/// polled only after that waker has fired, which costs one atomic load per poll. The returned
/// future must stay within one task, because the task's waker is captured once.
async fn until<A: Future, W: Future>(
    alarm: A,
    mut work: Pin<&mut W>,
) -> Ended<A::Output, W::Output> {
    let task = poll_fn(|cx| Poll::Ready(cx.waker().clone())).await;
    let flag = Arc::new(FlagWaker {
        is_woken: true.into(),
        task,
    });
    let waker = Waker::from(flag.clone());
    // Exempt from tokio's cooperative budget, which a saturated connection would use up before the
    // alarm was polled.
    let mut alarm = pin!(tokio::task::coop::unconstrained(alarm));
    poll_fn(|cx| {
        if let Poll::Ready(output) = work.as_mut().poll(cx) {
            Poll::Ready(Ended::Work(output))
        } else if flag.take() {
            alarm
                .as_mut()
                .poll(&mut Context::from_waker(&waker))
                .map(Ended::Alarm)
        } else {
            Poll::Pending
        }
    })
    .await
}

/// A waker that sets a flag and then wakes the task.
struct FlagWaker {
    is_woken: AtomicBool,
    task: Waker,
}

impl FlagWaker {
    #[inline]
    fn take(&self) -> bool {
        self.is_woken.load(Ordering::Relaxed) && self.is_woken.swap(false, Ordering::Acquire)
    }
}

impl Wake for FlagWaker {
    fn wake(self: Arc<Self>) {
        self.is_woken.store(true, Ordering::Release);
        self.task.wake_by_ref();
    }
}
