use std::path::PathBuf;
use std::time::Duration;

/// Limits on the size and duration of requests, and on the load that the application accepts.
///
/// ```
/// use jaxrs::{Application, Limits};
/// use std::time::Duration;
///
/// let limits = Limits::default()
///     .with_entity_size(64 * 1024)
///     .with_timeout(Duration::from_secs(10));
/// let app = Application::builder().limits(limits).build()?;
/// assert_eq!(app.limits().entity_size(), 65_536);
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
///
/// A request that is too large, or is sent too slowly, gets a 4xx. A request that is refused
/// because all requests together have reached a limit gets a 503 with `Retry-After`. In both cases,
/// the response names the limit.
///
/// To give one method another size limit, put `#[body_limit(..)]` on it. The attribute replaces
/// both the [entity size](Self::with_entity_size) and the [stream size](Self::with_stream_size).
#[derive(Clone, Debug)]
#[must_use]
pub struct Limits {
    pub(crate) entity_size: u64,
    pub(crate) stream_size: u64,
    pub(crate) parameters: usize,
    pub(crate) multipart_parts: usize,
    pub(crate) temp_dir: Option<PathBuf>,
    pub(crate) nesting: usize,
    pub(crate) accept_entries: usize,
    pub(crate) head_timeout: Duration,
    pub(crate) stall_timeout: Duration,
    pub(crate) timeout: Option<Duration>,
    pub(crate) min_body_rate: MinRate,
    body_memory: Option<u64>,
    pub(crate) body_memory_timeout: Duration,
    pub(crate) requests_in_flight: Option<usize>,
    pub(crate) blocking_threads: usize,
    pub(crate) blocking_queue: usize,
}

/// The minimum rate of a body. Kept small because every body carries a copy. The default allows any
/// rate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MinRate {
    pub(crate) bytes_per_second: u32,
    grace_millis: u32,
}

impl MinRate {
    pub(crate) fn grace(self) -> Duration {
        Duration::from_millis(self.grace_millis.into())
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            entity_size: 10 << 20,
            stream_size: 1 << 30,
            parameters: 10_000,
            multipart_parts: 1_000,
            temp_dir: None,
            nesting: 128,
            accept_entries: 64,
            head_timeout: Duration::from_secs(30),
            stall_timeout: Duration::from_secs(30),
            timeout: None,
            min_body_rate: MinRate {
                bytes_per_second: 256,
                grace_millis: 30_000,
            },
            body_memory: None,
            body_memory_timeout: Duration::from_secs(30),
            requests_in_flight: None,
            blocking_threads: 200,
            blocking_queue: 10_000,
        }
    }
}

macro_rules! getters {
    ($($name:ident: $type:ty,)*) => {$(
        #[doc = concat!("See [`Self::with_", stringify!($name), "`].")]
        pub fn $name(&self) -> $type {
            self.$name
        }
    )*};
}

impl Limits {
    /// Sets the maximum size of a body that is read into memory, counted after decompression.
    /// Defaults to 10 MiB. A larger body gets 413.
    pub fn with_entity_size(mut self, bytes: u64) -> Self {
        self.entity_size = bytes;
        self
    }

    /// Sets the maximum size of a body that is read as a stream. Defaults to 1 GiB. A larger body
    /// gets 413.
    pub fn with_stream_size(mut self, bytes: u64) -> Self {
        self.stream_size = bytes;
        self
    }

    /// Sets the maximum number of parameters in a query or a form. Defaults to 10,000. A request
    /// with more gets 400.
    pub fn with_parameters(mut self, count: usize) -> Self {
        self.parameters = count;
        self
    }

    /// Sets the maximum number of parts in a multipart body. Defaults to 1,000. A body with more
    /// gets 413.
    pub fn with_multipart_parts(mut self, count: usize) -> Self {
        self.multipart_parts = count;
        self
    }

    /// Sets the directory in which `TempFile` uploads are stored. The directory must exist.
    /// Defaults to the system's temporary directory, which some systems keep in memory.
    pub fn with_temp_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.temp_dir = Some(folder.into());
        self
    }

    /// Sets the maximum nesting depth of JSON, XML and CBOR bodies, and of locators. Defaults to
    /// 128. A request that nests deeper gets 400.
    ///
    /// The parsers are recursive, so a much higher value needs a larger stack.
    pub fn with_nesting(mut self, levels: usize) -> Self {
        self.nesting = levels;
        self
    }

    /// Sets the maximum number of media ranges in the `Accept` header. Defaults to 64. A request
    /// with more gets 400.
    pub fn with_accept_entries(mut self, count: usize) -> Self {
        self.accept_entries = count;
        self
    }

    /// Sets how long `serve` waits for a request's line and headers before it closes the
    /// connection. Defaults to 30 seconds.
    pub fn with_head_timeout(mut self, timeout: Duration) -> Self {
        self.head_timeout = timeout;
        self
    }

    /// Sets how long a client may pause while it sends a body. Defaults to 30 seconds. After a
    /// longer pause, the request gets 408.
    ///
    /// `serve` also closes a connection whose client reads nothing of a response for this long.
    pub fn with_stall_timeout(mut self, timeout: Duration) -> Self {
        self.stall_timeout = timeout;
        self
    }

    /// Sets how long a request may take, from its arrival until its method returns. A request that
    /// takes longer gets 503. By default there is no limit. A `#[timeout]` attribute overrides this
    /// setting.
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Sets the minimum rate at which a client must send a body that is read into memory. Defaults
    /// to 256 bytes per second, and 0 turns the check off. A streamed body has no minimum rate.
    ///
    /// A client that falls behind this rate by more than the [grace
    /// period](Self::with_min_body_rate_grace) gets 408.
    pub fn with_min_body_rate(mut self, bytes_per_second: u32) -> Self {
        self.min_body_rate.bytes_per_second = bytes_per_second;
        self
    }

    /// Sets how far a client may fall behind the [minimum rate](Self::with_min_body_rate). Defaults
    /// to 30 seconds. A single pause, however long, uses up at most a quarter of this time.
    pub fn with_min_body_rate_grace(mut self, grace: Duration) -> Self {
        self.min_body_rate.grace_millis = grace.as_millis().try_into().unwrap_or(u32::MAX);
        self
    }

    /// Sets how many bytes the bodies of all requests together may hold in memory, counted after
    /// decompression and before parsing. `u64::MAX` turns this budget off.
    ///
    /// The default is 128 MiB, or ten times the largest body that any method may read into memory,
    /// whichever is more.
    ///
    /// A body of up to 128 KiB is not counted, and never waits. A larger body that does not fit in
    /// the budget [waits](Self::with_body_memory_timeout), and the rest of it stays unread
    /// meanwhile. Bodies that are larger than the whole budget are read one at a time.
    pub fn with_body_memory(mut self, bytes: u64) -> Self {
        self.body_memory = Some(bytes);
        self
    }

    /// Sets how long a body may wait for [memory](Self::with_body_memory). Defaults to 30 seconds.
    /// After that, the request gets 503.
    pub fn with_body_memory_timeout(mut self, timeout: Duration) -> Self {
        self.body_memory_timeout = timeout;
        self
    }

    /// Sets the maximum number of requests in flight. Any further request gets 503 at once. By
    /// default there is no limit. A count of 0 is treated as 1.
    ///
    /// A request is in flight from its arrival until its response's status and headers are ready.
    pub fn with_requests_in_flight(mut self, count: impl Into<Option<usize>>) -> Self {
        self.requests_in_flight = count.into().map(|count| count.max(1));
        self
    }

    /// Sets how many `#[blocking]` calls may run at once. Defaults to 200. A count of 0 is treated
    /// as 1.
    ///
    /// The calls run on tokio's blocking pool, which by default has at most 512 threads. Blocking
    /// `create` functions of request-scoped values get a separate allowance of the same size, and
    /// their own queue. Blocking `finish` functions are not counted.
    pub fn with_blocking_threads(mut self, count: usize) -> Self {
        self.blocking_threads = count.max(1);
        self
    }

    /// Sets how many `#[blocking]` calls may wait for a [thread](Self::with_blocking_threads).
    /// Defaults to 10,000. While the queue is full, a request that needs to join it gets 503. If a
    /// client disconnects while its call is waiting, the call never runs.
    pub fn with_blocking_queue(mut self, count: usize) -> Self {
        self.blocking_queue = count;
        self
    }

    pub(crate) fn body_memory_for(&self, largest_entity: u64) -> u64 {
        let room_for_ten = largest_entity.saturating_mul(10);
        self.body_memory.unwrap_or(room_for_ten.max(128 << 20))
    }

    getters! {
        entity_size: u64,
        stream_size: u64,
        parameters: usize,
        multipart_parts: usize,
        nesting: usize,
        accept_entries: usize,
        head_timeout: Duration,
        stall_timeout: Duration,
    }
}
