use std::time::Duration;

/// What one request may cost. Past a limit, the client gets a 4xx that names it.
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
    pub(crate) nesting: usize,
    pub(crate) accept_entries: usize,
    pub(crate) head_timeout: Duration,
    pub(crate) stall_timeout: Duration,
    pub(crate) timeout: Option<Duration>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            entity_size: 10 << 20,
            stream_size: 1 << 30,
            parameters: 10_000,
            multipart_parts: 1_000,
            nesting: 128,
            accept_entries: 64,
            head_timeout: Duration::from_secs(30),
            stall_timeout: Duration::from_secs(30),
            timeout: None,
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

    getters! {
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
