//! The wildcard that ends a catch-all route.

use std::sync::LazyLock;

use axum::Router;

/// A wildcard such as `{*rest}`, named so that axum's `Path` extractor does not see it.
///
/// A visible wildcard would be one more path variable, and would break a `Path<String>` that is
/// meant for the prefix's variable. axum hides only the wildcards of its own internal routes, and
/// their names are not part of its API, so the name is read from an empty router's `Debug` output.
/// If that ever fails, routing still works, but `Path` sees `jaxrs_rest` too.
pub(super) static REST: LazyLock<String> = LazyLock::new(|| {
    let routes = format!("{:?}", Router::<()>::new());
    first_wildcard(&routes)
        .unwrap_or("{*jaxrs_rest}")
        .to_owned()
});

fn first_wildcard(text: &str) -> Option<&str> {
    let rest = &text[text.find("{*")?..];
    Some(&rest[..=rest.find('}')?])
}
