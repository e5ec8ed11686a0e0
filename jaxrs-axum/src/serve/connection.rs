//! One connection, from its handshake to its close.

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

use http::{Request, Version};
use hyper::{body::Incoming, service::service_fn};
use hyper_util::{
    rt::{TokioExecutor, TokioIo},
    server::conn::auto::Builder,
};
use jaxrs_core::spi::Connection;
use tokio::io::{AsyncRead, AsyncWrite};

use super::{
    BoxError,
    accept::Accepted,
    activity::Activity,
    host,
    http2::Http2,
    response::ResponseFuture,
    servable::Handler,
    shutdown::Stopping,
    socket::{Reset, Socket},
    upload,
};

/// How many times a connection is sampled within a timeout.
const SAMPLES: u32 = 8;

/// The longest that an idle client gets to follow a request to close, such as HTTP/2's GOAWAY.
const CLOSING_GRACE: Duration = Duration::from_secs(1);

/// What all of a server's connections share.
pub(super) struct Settings {
    pub(super) http: Builder<TokioExecutor>,
    pub(super) head_timeout: Duration,
    pub(super) stall_timeout: Duration,
    pub(super) stopping: Stopping,
    #[cfg(feature = "tls")]
    pub(super) tls: Option<super::Tls>,
}

pub(super) fn http_builder() -> Builder<TokioExecutor> {
    let mut builder = Builder::new(TokioExecutor::new());
    // Without `writev`, hyper copies whole bodies into a buffer that it never shrinks.
    // `Socket` joins the small ones instead.
    builder.http1().header_read_timeout(None).writev(true);
    Http2::default().apply_to(&mut builder);
    builder
}

pub(super) async fn run(accepted: Accepted, handler: impl Handler, settings: Arc<Settings>) {
    let peer = accepted.peer;
    // Clients hang up and send nonsense all day; neither is the server's fault.
    if let Err(error) = open(accepted, handler, &settings).await {
        tracing::debug!(%peer, %error, "connection ended early");
    }
}

async fn open(
    Accepted { stream, peer, slot }: Accepted,
    handler: impl Handler,
    settings: &Settings,
) -> Result<(), BoxError> {
    stream.set_nodelay(true)?;
    let connection = Connection {
        peer: Some(peer),
        local: Some(stream.local_addr()?),
        is_tls: false,
    };
    let activity = Activity::new(settings.stopping.clone());
    let reset = Reset::default();
    let socket = Socket::new(stream, slot, activity.monitor(), reset.clone());

    #[cfg(feature = "tls")]
    if let Some(tls) = &settings.tls {
        // Boxed, so that plain connections do not carry room for a TLS session.
        return Box::pin(async move {
            let stream = tokio::select! {
                stream = tokio::time::timeout(settings.head_timeout, tls.accept(socket)) => stream??,
                () = settings.stopping.clone().wait() => return Ok(()),
            };
            let connection = Connection { is_tls: true, ..connection };
            speak_http(stream, connection, activity, reset, handler, settings).await
        })
        .await;
    }
    speak_http(socket, connection, activity, reset, handler, settings).await
}

async fn speak_http(
    io: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
    connection: Connection,
    activity: Activity,
    reset: Reset,
    handler: impl Handler,
    settings: &Settings,
) -> Result<(), BoxError> {
    let monitor = activity.monitor();
    let reset_if_broken = reset.clone();
    let service = service_fn(move |request: Request<Incoming>| {
        // Without chunks a close is the end of the body, so only a reset can tell of a failure.
        if request.version() == Version::HTTP_10 {
            reset_if_broken.arm();
        }
        if let Err(flaw) = host::check(&request) {
            return ResponseFuture::bad_request(flaw, request.version(), activity.busy());
        }
        let (request, upload) = upload::watch(request);
        ResponseFuture::new(handler.handle(request, connection), upload, activity.busy())
    });
    let mut http = pin!(
        settings
            .http
            .serve_connection_with_upgrades(TokioIo::new(io), service)
    );

    let mut stalled = pin!(async {
        let period = settings.stall_timeout / SAMPLES;
        monitor.stalled_for(SAMPLES, period).await;
        // Or the kernel would go on holding what the client does not want.
        reset.arm();
        BoxError::from("the client stopped reading")
    });

    let period = settings.head_timeout / SAMPLES;
    let time_to_close = async {
        tokio::select! {
            () = monitor.idle_for(SAMPLES, period) => Ok(()),
            () = settings.stopping.clone().wait() => Ok(()),
            error = &mut stalled => Err(error),
        }
    };
    match until(time_to_close, http.as_mut()).await {
        Ended::Work(result) => return result,
        Ended::Alarm(result) => result?,
    }

    monitor.dismiss();
    http.as_mut().graceful_shutdown();
    // hyper would wait for ever for the rest of a head, or for an HTTP/2 client's acknowledgement.
    let time_to_drop = async {
        tokio::select! {
            () = monitor.idle_for(1, period.min(CLOSING_GRACE)) => "timed out waiting for a request".into(),
            error = stalled => error,
        }
    };
    match until(time_to_drop, http).await {
        Ended::Work(result) => result,
        Ended::Alarm(error) => Err(error),
    }
}

enum Ended<A, W> {
    Alarm(A),
    Work(W),
}

/// Drives `work` until it completes or `alarm` does.
///
/// `work` wakes for every request and `alarm` seldom, so `alarm` gets a waker of its own and
/// otherwise costs one load per poll. This relies on being awaited within a single task.
async fn until<A: Future, W: Future>(
    alarm: A,
    mut work: Pin<&mut W>,
) -> Ended<A::Output, W::Output> {
    let task = poll_fn(|cx| Poll::Ready(cx.waker().clone())).await;
    let bell = Arc::new(Bell {
        has_rung: true.into(),
        task,
    });
    let waker = Waker::from(bell.clone());
    // Or a saturated connection would use up the task's budget before the alarm had its turn.
    let mut alarm = pin!(tokio::task::coop::unconstrained(alarm));
    poll_fn(|cx| {
        if let Poll::Ready(output) = work.as_mut().poll(cx) {
            Poll::Ready(Ended::Work(output))
        } else if bell.take() {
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

/// A waker that remembers having been used.
struct Bell {
    has_rung: AtomicBool,
    task: Waker,
}

impl Bell {
    #[inline]
    fn take(&self) -> bool {
        self.has_rung.load(Ordering::Relaxed) && self.has_rung.swap(false, Ordering::Acquire)
    }
}

impl Wake for Bell {
    fn wake(self: Arc<Self>) {
        self.has_rung.store(true, Ordering::Release);
        self.task.wake_by_ref();
    }
}
