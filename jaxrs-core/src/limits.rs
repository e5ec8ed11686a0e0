use std::path::PathBuf;
use std::time::Duration;

/// What one request may cost, and what all requests together may. The client gets a 4xx past a
/// limit of the first kind, and a 503 with Retry-After past one of the second. Both name the limit.
///
/// ```
/// use jaxrs::{Application, Limits};
///
/// let limits = Limits::default().with_entity_size(64 * 1024);
/// let app = Application::builder().limits(limits).build()?;
/// # Ok::<(), jaxrs::BuildError>(())
/// ```
///
/// `#[body_limit(..)]` on a method replaces both size limits for that method.
#[derive(Clone, Debug)]
#[must_use]
pub struct Limits {
    pub(crate) entity_size: u64,
    pub(crate) stream_size: u64,
    pub(crate) parameters: usize,
    pub(crate) multipart_parts: usize,
    temp_dir: Option<PathBuf>,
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

/// Small, because every body carries a copy. The default lets any rate pass.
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
    /// Bytes of an entity that is read into memory, counted after decompression. 10 MiB; 413.
    pub fn with_entity_size(mut self, bytes: u64) -> Self {
        self.entity_size = bytes;
        self
    }

    /// Bytes of an entity that is read as a stream. 1 GiB; 413.
    pub fn with_stream_size(mut self, bytes: u64) -> Self {
        self.stream_size = bytes;
        self
    }

    /// Parameters in a query or a form. 10,000; 400.
    pub fn with_parameters(mut self, count: usize) -> Self {
        self.parameters = count;
        self
    }

    /// Parts of a multipart body. 1,000; 413.
    pub fn with_multipart_parts(mut self, count: usize) -> Self {
        self.multipart_parts = count;
        self
    }

    /// The folder in which an upload is kept as a `TempFile`. It must exist. Defaults to the
    /// system's, which on some systems is in memory.
    pub fn with_temp_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.temp_dir = Some(folder.into());
        self
    }

    /// See [`Self::with_temp_dir`].
    pub fn temp_dir(&self) -> PathBuf {
        self.temp_dir.clone().unwrap_or_else(std::env::temp_dir)
    }

    /// Levels of JSON, XML, CBOR or locator nesting. 128; 400.
    ///
    /// Parsers recurse, so a much higher value needs a larger stack.
    pub fn with_nesting(mut self, levels: usize) -> Self {
        self.nesting = levels;
        self
    }

    /// Media ranges in the Accept header. 64; 400.
    pub fn with_accept_entries(mut self, count: usize) -> Self {
        self.accept_entries = count;
        self
    }

    /// How long `serve` waits for a request's head before it closes the connection. 30 s.
    pub fn with_head_timeout(mut self, timeout: Duration) -> Self {
        self.head_timeout = timeout;
        self
    }

    /// How long a request's body may send nothing. 30 s; 408.
    ///
    /// `serve` also drops a connection whose client takes none of a response for this long.
    pub fn with_stall_timeout(mut self, timeout: Duration) -> Self {
        self.stall_timeout = timeout;
        self
    }

    /// How long a request may take until its method has returned, where no `#[timeout]` says.
    /// There is no limit by default. A request that takes longer gets 503.
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// The least bytes a second at which a body that is read into memory must arrive. Defaults to
    /// 256, and 0 allows any rate. A streamed body has no least rate.
    ///
    /// A sender that falls more than the [grace](Self::with_min_body_rate_grace) behind gets 408.
    pub fn with_min_body_rate(mut self, bytes_per_second: u32) -> Self {
        self.min_body_rate.bytes_per_second = bytes_per_second;
        self
    }

    /// How far a sender may fall behind the [least rate](Self::with_min_body_rate). Defaults to
    /// 30 s. One silence counts for at most a quarter of this, however long it is.
    pub fn with_min_body_rate_grace(mut self, grace: Duration) -> Self {
        self.min_body_rate.grace_millis = grace.as_millis().try_into().unwrap_or(u32::MAX);
        self
    }

    /// Bytes that the bodies of all requests may hold in memory together, counted after
    /// decompression and before parsing. `u64::MAX` turns the budget off. The default is 128 MiB, or
    /// ten times the largest entity that a method may read into memory if that is more.
    ///
    /// A body of up to 128 KiB is not counted and never waits. A larger one that does not fit
    /// [waits](Self::with_body_memory_timeout), with the rest of it unread. Bodies that are larger
    /// than the budget are read one at a time.
    pub fn with_body_memory(mut self, bytes: u64) -> Self {
        self.body_memory = Some(bytes);
        self
    }

    /// How long a body waits for [memory](Self::with_body_memory) before it gets 503. Defaults to
    /// 30 s.
    pub fn with_body_memory_timeout(mut self, timeout: Duration) -> Self {
        self.body_memory_timeout = timeout;
        self
    }

    /// Caps the requests that have arrived and have no response head yet. One more gets 503 at
    /// once. By default there is no cap, and the least is 1.
    pub fn with_requests_in_flight(mut self, count: impl Into<Option<usize>>) -> Self {
        self.requests_in_flight = count.into().map(|count| count.max(1));
        self
    }

    /// How many `#[blocking]` calls run at once. Defaults to 200, and the least is 1.
    ///
    /// They run on tokio's blocking pool, which by default has at most 512 threads. The `create`s of
    /// request-scoped values have as many threads again, and a queue of their own. A `finish` is
    /// not counted.
    pub fn with_blocking_threads(mut self, count: usize) -> Self {
        self.blocking_threads = count.max(1);
        self
    }

    /// How many `#[blocking]` calls may wait for a [thread](Self::with_blocking_threads). Defaults
    /// to 10,000. One more gets 503, and a call whose client leaves while it waits is never run.
    pub fn with_blocking_queue(mut self, count: usize) -> Self {
        self.blocking_queue = count;
        self
    }

    /// See [`Self::with_min_body_rate`].
    pub fn min_body_rate(&self) -> u32 {
        self.min_body_rate.bytes_per_second
    }

    /// See [`Self::with_min_body_rate_grace`].
    pub fn min_body_rate_grace(&self) -> Duration {
        self.min_body_rate.grace()
    }

    /// See [`Self::with_body_memory`]. A `#[body_limit]` can raise the default beyond this.
    pub fn body_memory(&self) -> u64 {
        self.body_memory_for(self.entity_size)
    }

    pub(crate) fn body_memory_for(&self, largest_entity: u64) -> u64 {
        let room_for_ten = largest_entity.saturating_mul(10);
        self.body_memory.unwrap_or(room_for_ten.max(128 << 20))
    }

    getters! {
        body_memory_timeout: Duration,
        requests_in_flight: Option<usize>,
        blocking_threads: usize,
        blocking_queue: usize,
        entity_size: u64,
        stream_size: u64,
        parameters: usize,
        multipart_parts: usize,
        nesting: usize,
        accept_entries: usize,
        head_timeout: Duration,
        stall_timeout: Duration,
        timeout: Option<Duration>,
    }
}
