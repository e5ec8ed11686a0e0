//! Logging that falls back to stderr when there is no `tracing` subscriber.

use std::fmt;
use std::io::Write;

use tracing::subscriber::NoSubscriber;

/// Prints `message` to stderr if no subscriber is installed. A 500 tells the client nothing about
/// its cause, so without this it would leave no trace at all.
pub(crate) fn print_if_unheard(level: &str, message: fmt::Arguments<'_>) {
    if tracing::dispatcher::get_default(|dispatch| dispatch.is::<NoSubscriber>()) {
        let _ = writeln!(std::io::stderr(), "jaxrs {level}: {message}");
    }
}

pub(crate) fn log_warning(message: &str) {
    tracing::warn!(target: "jaxrs", "{message}");
    print_if_unheard("warning", format_args!("{message}"));
}
