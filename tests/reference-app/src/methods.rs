//! HTTP methods, and the automatic HEAD and OPTIONS.

use jaxrs::http::Method;
use jaxrs::prelude::*;

fn by(handler: &str) -> Response<String> {
    Response::ok(handler).header("x-handler", handler)
}

#[jaxrs::path("methods")]
struct Methods;

#[resource]
#[produces("text/plain")]
impl Methods {
    #[get("read")]
    fn read(&self, #[context] method: Method) -> Response<String> {
        by(&format!("read {method}"))
    }

    #[post("write")]
    fn write(&self) -> Response<String> {
        by("write")
    }

    #[get("crud")]
    fn get(&self) -> Response<String> {
        by("get")
    }

    #[put("crud")]
    fn put(&self) -> Response<String> {
        by("put")
    }

    #[delete("crud")]
    fn delete(&self) -> Response<String> {
        by("delete")
    }

    #[get("own")]
    fn own_get(&self) -> Response<String> {
        by("ownGet")
    }

    #[head("own")]
    fn own_head(&self) -> Response {
        Response::new(StatusCode::OK).header("x-handler", "ownHead")
    }

    #[options("own")]
    fn own_options(&self) -> Response<String> {
        by("ownOptions")
    }

    #[patch("custom")]
    fn patch(&self, body: String) -> String {
        format!("patch {body}")
    }

    #[method("REPORT")]
    #[path("custom")]
    fn report(&self, body: String) -> String {
        format!("report {body}")
    }

    #[post("strict")]
    #[consumes("text/csv")]
    #[produces("text/html")]
    fn strict(&self, body: String) -> String {
        format!("strict {body}")
    }
}
