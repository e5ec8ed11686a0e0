//! Statuses and the headers that `Response` sets.

use std::time::{Duration, SystemTime};

use jaxrs::headers::{CacheControl, EntityTag, NewCookie};
use jaxrs::prelude::*;
use jaxrs::uri::Link;

use crate::java::Boolean;
use crate::print::or_no_content;

/// Applies `set` if there is a value for it.
fn with<T, V>(target: T, value: Option<V>, set: impl FnOnce(T, V) -> T) -> T {
    match value {
        Some(value) => set(target, value),
        None => target,
    }
}

/// Applies the setters whose names are among `flags`.
fn flagged<T>(target: T, flags: &[String], setters: &[(&str, Setter<T>)]) -> T {
    let asked = setters
        .iter()
        .filter(|(name, _)| flags.iter().any(|flag| flag == name));
    asked.fold(target, |target, (_, set)| set(target))
}

type Setter<T> = fn(T) -> T;

/// A negative age leaves its attribute out.
fn age(seconds: i32) -> Option<Duration> {
    seconds.try_into().ok().map(Duration::from_secs)
}

#[jaxrs::path("responses")]
struct Responses;

#[resource]
#[produces("text/plain")]
impl Responses {
    #[post("void")]
    fn nothing(&self) {}

    #[get("optional")]
    fn optional(&self, #[query_param] s: Option<String>) -> Response<String> {
        or_no_content(s)
    }

    #[get("status/{code}")]
    fn status(
        &self,
        #[path_param] code: StatusCode,
        #[query_param] s: Option<String>,
    ) -> Response<String> {
        with(Response::new(code), s, Response::entity)
    }

    #[post("created")]
    fn created(&self, #[query_param] to: &str) -> Response {
        Response::created(to)
    }

    #[get("see-other")]
    fn see_other(&self, #[query_param] to: &str) -> Response {
        Response::see_other(to)
    }

    #[get("temporary")]
    fn temporary(&self, #[query_param] to: &str) -> Response {
        Response::temporary_redirect(to)
    }

    /// One cookie for each name, all with the same value and attributes.
    #[get("cookies")]
    fn cookies(
        &self,
        #[query_param("name")] names: Vec<String>,
        #[query_param(default)] value: String,
        #[query_param] path: Option<&str>,
        #[query_param] domain: Option<&str>,
        #[query_param("age", default = -1)] seconds: i32,
        #[query_param("flag")] flags: Vec<String>,
    ) -> Response<String> {
        let cookies = names.iter().map(|name| {
            let cookie = with(NewCookie::new(name, &value), path, NewCookie::path);
            let cookie = with(cookie, domain, NewCookie::domain);
            let cookie = with(cookie, age(seconds), NewCookie::max_age);
            flagged(
                cookie,
                &flags,
                &[
                    ("secure", NewCookie::secure),
                    ("http-only", NewCookie::http_only),
                ],
            )
        });
        cookies.fold(Response::ok("cookies"), Response::cookie)
    }

    #[get("cache")]
    fn cache(
        &self,
        #[query_param("flag")] flags: Vec<String>,
        #[query_param("age", default = -1)] own: i32,
        #[query_param("shared-age", default = -1)] shared: i32,
    ) -> Response<String> {
        let cache = flagged(
            CacheControl::new(),
            &flags,
            &[
                ("private", CacheControl::private),
                ("no-cache", CacheControl::no_cache),
                ("no-store", CacheControl::no_store),
                ("no-transform", CacheControl::no_transform),
                ("must-revalidate", CacheControl::must_revalidate),
                ("proxy-revalidate", CacheControl::proxy_revalidate),
            ],
        );
        let cache = with(cache, age(own), CacheControl::max_age);
        Response::ok("cache").cache_control(with(cache, age(shared), CacheControl::s_max_age))
    }

    /// One link for each relation, to `to` with the relation appended.
    #[get("links")]
    fn links(
        &self,
        #[query_param(default = "null")] to: &str,
        #[query_param("rel")] rels: Vec<String>,
        #[query_param] title: Option<&str>,
    ) -> Response<String> {
        let links = rels.iter().map(|rel| {
            with(
                Link::new(format!("{to}{rel}"), rel),
                title,
                |link, title| link.with_parameter("title", title),
            )
        });
        links.fold(Response::ok("links"), Response::link)
    }

    /// `at` is in seconds since the Unix epoch.
    #[get("metadata")]
    fn metadata(
        &self,
        #[query_param] at: Option<i64>,
        #[query_param] tag: Option<String>,
        #[query_param(default)] weak: Boolean,
        #[query_param] lang: Option<&str>,
        #[query_param("x")] xs: Vec<String>,
    ) -> Response<String> {
        let response = Response::ok("metadata");
        let response = with(response, at.and_then(time), Response::last_modified);
        let response = with(
            response,
            at.and_then(|at| time(at.checked_add(3600)?)),
            Response::expires,
        );
        let tag = tag.map(if weak.0 {
            EntityTag::weak
        } else {
            EntityTag::strong
        });
        let response = with(
            with(response, tag, Response::etag),
            lang,
            Response::language,
        );
        xs.into_iter()
            .fold(response, |response, x| response.header("x-many", x))
    }
}

fn time(unix: i64) -> Option<SystemTime> {
    let distance = Duration::from_secs(unix.unsigned_abs());
    match unix {
        0.. => SystemTime::UNIX_EPOCH.checked_add(distance),
        _ => SystemTime::UNIX_EPOCH.checked_sub(distance),
    }
}
