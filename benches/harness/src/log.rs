//! The subscriber of the traced workload.

use std::{env, io};

use tracing_subscriber::filter::LevelFilter;

/// With this variable set, the log goes to standard error, so that the driver can check it.
pub const SHOW_LOG: &str = "BENCH_SHOW_LOG";

/// Formats every line at INFO or above, and throws it away.
pub(crate) fn install() {
    let format = tracing_subscriber::fmt()
        .with_max_level(LevelFilter::INFO)
        .with_ansi(false);
    match env::var_os(SHOW_LOG) {
        Some(_) => format.with_writer(io::stderr).init(),
        None => format.with_writer(io::sink).init(),
    }
}
