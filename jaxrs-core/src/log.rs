//! Log lines that must not go unheard.

use std::fmt;
use std::io::Write;

use tracing::subscriber::NoSubscriber;

/// Without a subscriber, a 500 that reveals nothing would leave no trace at all.
pub(crate) fn print_if_unheard(level: &str, message: fmt::Arguments<'_>) {
    if tracing::dispatcher::get_default(|dispatch| dispatch.is::<NoSubscriber>()) {
        let _ = writeln!(std::io::stderr(), "jaxrs {level}: {message}");
    }
}

pub(crate) fn log_warning(message: &str) {
    tracing::warn!(target: "jaxrs", "{message}");
    print_if_unheard("warning", format_args!("{message}"));
}
