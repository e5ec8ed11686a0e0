//! Whole requests. The input is a method and a target, header lines, an empty line and a body.

use std::sync::LazyLock;

use axum::Router;
use jaxrs::prelude::*;
use jaxrs::provider::Gzip;
use jaxrs::security::{Authenticator, Principal};
use jaxrs::uri::{Link, PathSegment};

use crate::Property;
use crate::exchange::{exchange, request, split_line};

/// No request causes a 5xx or reaches a guarded method, on its own or mounted.
pub const REQUESTS: Property = Property {
    name: "requests",
    check,
    examples: &[
        b"GET /shops/a%20b;floor=2/items/7;color=red/../8?q=%7Bx+y&n=1&n=2\naccept:text/*\ncookie:sid=1\nx-count:3",
        b"HEAD http://a.test/shops/x/files/a/b;m=1/%2E%2e/c.tar.gz\naccept-encoding:gzip",
        b"OPTIONS /shops/x/items/1/items/2/\nhost:a.test:81",
        b"POST /shops/x/resolve\ncontent-type:application/json\nhost:a.test\n\n\"http://a.test/shops/y/items/1;a=b\"",
        b"PUT /shops/x/items/1\ncontent-type:application/x-www-form-urlencoded\n\nname=%C3%A9",
        b"GET /shops/x/./vault;a/%69tems/1\nauthorization:Bearer guest",
        b"GET /old\nx-rewrite:shops/x/items/../vault?q",
    ],
};

#[provider]
struct Gate;

impl PreMatchingFilter for Gate {
    async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        if let Some(uri) = request.headers_mut().remove("x-rewrite") {
            request.set_request_uri(&String::from_utf8_lossy(uri.as_bytes()))?;
        }
        Ok(())
    }
}

impl Authenticator for Gate {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        Ok(request.bearer_token().map(Principal::new))
    }
}

#[jaxrs::path("/shops/{shop}")]
struct Shop {
    #[path_param]
    shop: String,
}

#[resource]
impl Shop {
    #[path(r"items/{id: \d+}")]
    fn item(&self, #[path_param] id: u32, #[matrix_param] color: Option<String>) -> Item {
        Item(format!("{} {id} {color:?}", self.shop))
    }

    #[path("vault")]
    #[roles_allowed("keeper")]
    fn vault(&self) -> Item {
        unreachable!("no caller is a keeper")
    }

    #[get("files/{folders: .+}/{name}.{extension}")]
    fn file(
        &self,
        #[path_param] folders: Vec<PathSegment>,
        #[path_param(encoded)] name: &str,
    ) -> String {
        assert!(folders.iter().all(|folder| folder.path() != ".."));
        format!("{folders:?} {name}")
    }

    #[post("resolve")]
    async fn resolve(
        &self,
        #[context] resources: ResourceContext,
        item: Ref<Item>,
    ) -> jaxrs::Result<String> {
        Ok(item.resolve(&resources).await?.0.clone())
    }
}

struct Item(String);

#[resource]
impl Item {
    #[get]
    #[produces("text/plain", "text/csv;qs=0.5")]
    fn show(
        &self,
        #[query_param(default = "")] q: String,
        #[query_param] n: Vec<i8>,
        #[cookie_param] sid: Option<u64>,
        #[header_param] x_count: Option<u8>,
        #[context] uri: &dyn ExtendedUriInfo,
    ) -> Response<String> {
        let views = (
            uri.path(),
            uri.path_segments(),
            uri.path_parameters(),
            uri.query_parameters(),
        );
        let trail = (
            uri.matched_uris(),
            uri.match_results(),
            uri.segments_of("id"),
        );
        let own = uri
            .request_uri_builder()
            .replace_query_param("q", &q)
            .build()
            .unwrap();
        let response = Response::ok(format!(
            "{} {n:?} {sid:?} {x_count:?} {views:?} {trail:?}",
            self.0
        ));
        response
            .location(uri.absolute_path())
            .link(Link::new(uri.relativize(&own), "self"))
    }

    #[put]
    fn rename(&self, #[form_param] name: String) -> String {
        name
    }

    #[path("items/{id}")]
    fn part(&self, #[path_param] id: String) -> Item {
        Item(id)
    }
}

static APP: LazyLock<Application> = LazyLock::new(|| {
    let builder = Application::builder().resource::<Shop>();
    builder
        .provider::<Gate>()
        .provider::<Gzip>()
        .build()
        .unwrap()
});

static ROUTER: LazyLock<Router> =
    LazyLock::new(|| Router::new().mount("/{tenant}/api", APP.clone()));

fn check(input: &[u8]) {
    let (line, rest) = split_line(input);
    let mut words = line.splitn(2, |&byte| byte == b' ');
    let (Some(method), Some(target)) = (words.next(), words.next()) else {
        return;
    };
    if let Some(request) = request(method, target, rest) {
        exchange(APP.clone().into_service(), request);
    }
    if let Some(request) = request(method, &[b"/t/api", target].concat(), rest) {
        exchange(ROUTER.clone(), request);
    }
}
