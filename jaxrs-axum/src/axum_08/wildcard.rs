//! The wildcard that ends a route which takes everything below it.

use std::sync::LazyLock;

use axum::Router;

/// A wildcard such as `{*rest}`, which axum's `Path` does not see.
///
/// One more variable would upset a `Path<String>` that is meant for the prefix's. axum hides only
/// the wildcards of its own routes, and does not promise their names, so the name is read from an
/// empty router. Should that ever fail, routing still works, and `Path` sees `jaxrs_rest` too.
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
