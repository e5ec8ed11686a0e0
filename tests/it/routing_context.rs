//! How a method, a locator or a filter sees the route that a request took.

use std::fmt::Display;

use jaxrs::context::UriRoutingContext;
use jaxrs::model::ProviderModel;
use jaxrs::prelude::*;

use crate::support::{Log, get};

/// The context as it was at each place that the request passed.
#[derive(Clone, Default)]
struct Snapshots(std::sync::Arc<std::sync::Mutex<Vec<(&'static str, UriRoutingContext)>>>);

impl Snapshots {
    fn keep(&self, place: &'static str, context: &UriRoutingContext) {
        self.0.lock().unwrap().push((place, context.clone()));
    }

    fn at(&self, place: &str) -> UriRoutingContext {
        self.0
            .lock()
            .unwrap()
            .iter()
            .find(|(known, _)| *known == place)
            .unwrap()
            .1
            .clone()
    }
}

#[jaxrs::path("foo")]
struct Foo {
    #[inject]
    seen: Snapshots,
}

#[resource]
impl Foo {
    #[get]
    fn get_foo(&self, #[context] context: &UriRoutingContext) {
        self.seen.keep("get_foo", context);
    }

    #[path("bar")]
    fn bar(&self, #[context] context: &UriRoutingContext) -> Bar {
        self.seen.keep("bar", context);
        Bar {
            seen: self.seen.clone(),
            depth: 1,
        }
    }
}

struct Bar {
    seen: Snapshots,
    depth: u32,
}

struct Marked;

#[resource]
impl Bar {
    #[get]
    fn get_bar(&self, #[context] context: &UriRoutingContext) {
        self.seen.keep("get_bar", context);
    }

    #[path(r"{id: \d+}")]
    fn deeper(&self, #[context] context: &UriRoutingContext) -> Self {
        self.seen.keep("deeper", context);
        Self {
            seen: self.seen.clone(),
            depth: self.depth + 1,
        }
    }

    #[get("files/{path: .+}/meta")]
    #[name_binding(Marked)]
    fn meta(&self, #[context] context: &UriRoutingContext) {
        self.seen.keep("meta", context);
    }

    #[get("broken")]
    fn broken(&self) -> Result<(), std::fmt::Error> {
        Err(std::fmt::Error)
    }
}

#[provider]
struct Observer {
    #[inject]
    seen: Snapshots,
}

impl PreMatchingFilter for Observer {
    async fn filter(&self, request: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        self.seen.keep("before", request.uri_info());
        if request.uri_info().path() == "alias" {
            request.set_request_uri("foo/bar/4?from=alias")?;
        }
        Ok(())
    }
}

impl ResponseFilter for Observer {
    async fn filter(&self, request: &mut RequestContext, _: &mut Response) -> jaxrs::Result<()> {
        self.seen.keep("after", request.uri_info());
        Ok(())
    }
}

#[provider(priority = 1)]
#[name_binding(Marked)]
struct Idle;

impl RequestFilter for Idle {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

impl ResponseFilter for Idle {
    async fn filter(&self, _: &mut RequestContext, _: &mut Response) -> jaxrs::Result<()> {
        Ok(())
    }
}

impl ReaderInterceptor for Idle {
    async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> jaxrs::Result<Entity> {
        cx.proceed().await
    }
}

impl WriterInterceptor for Idle {
    async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> jaxrs::Result<()> {
        cx.proceed().await
    }
}

async fn visit(target: &str) -> Snapshots {
    let seen = Snapshots::default();
    let builder = Application::builder()
        .base_uri("http://example.com:8080/app/root/")
        .bind(seen.clone());
    let app = builder
        .resource::<Foo>()
        .provider::<Observer>()
        .provider::<Idle>()
        .build()
        .unwrap();
    get(target).on(&app).await;
    seen
}

fn shown<T, D: Display>(items: Vec<T>, show: impl Fn(&T) -> D) -> Vec<String> {
    items.iter().map(|item| show(item).to_string()).collect()
}

fn resources(context: &dyn UriInfo) -> Vec<String> {
    shown(context.matched_resources(), |resource| {
        resource.model().resource_type()
    })
}

fn runtime_resources(context: &dyn ExtendedUriInfo) -> Vec<String> {
    shown(
        context.matched_runtime_resources(),
        |resource| match resource.template() {
            Some(_) => resource.path().to_owned(),
            None => resource.resource().resource_type().to_string(),
        },
    )
}

#[tokio::test]
async fn the_three_tables_of_the_javadoc_hold() {
    let rows: [(&str, &str, [&[&str]; 3]); 4] = [
        ("/foo", "before", [&[], &[], &[]]),
        ("/foo", "get_foo", [&["foo"], &["Foo"], &["/foo"]]),
        (
            "/foo/bar",
            "bar",
            [&["foo/bar", "foo"], &["Foo"], &["/foo/bar", "/foo"]],
        ),
        (
            "/foo/bar",
            "get_bar",
            [
                &["foo/bar", "foo"],
                &["Bar", "Foo"],
                &["Bar", "/foo/bar", "/foo"],
            ],
        ),
    ];
    for (target, place, expected) in rows {
        let context = visit(target).await.at(place);
        assert_eq!(
            [
                context.matched_uris(),
                resources(&context),
                runtime_resources(&context)
            ],
            expected,
            "{place}"
        );
    }
}

#[tokio::test]
async fn the_relativize_examples_of_the_javadoc_hold() {
    let context = visit("/a/b/c/resource.html").await.at("before");
    let relativized = |uri: &str| context.relativize(&uri.parse().unwrap()).to_string();
    assert_eq!(relativized("a/b/c/d/file.txt"), "d/file.txt");
    let foreign = "http://example2.com:9090/app2/root2/a/d/file.txt";
    assert_eq!(relativized(foreign), foreign);
    assert_eq!(
        context.resolve(&"x/../y".parse().unwrap()).as_str(),
        "http://example.com:8080/app/root/y"
    );
}

#[tokio::test]
async fn every_list_is_newest_first() {
    let context = visit("/foo;a=1/bar/7/8/files/x%20y;v=2/z/meta?q=1")
        .await
        .at("meta");
    assert_eq!(
        context.matched_uris(),
        [
            "foo;a=1/bar/7/8/files/x y;v=2/z/meta",
            "foo;a=1/bar/7/8",
            "foo;a=1/bar/7",
            "foo;a=1/bar",
            "foo;a=1"
        ]
    );
    assert_eq!(
        context.encoded_matched_uris()[0],
        "foo;a=1/bar/7/8/files/x%20y;v=2/z/meta"
    );
    let templates = shown(context.matched_templates(), |template| {
        template.as_str().trim_start_matches('/').to_owned()
    });
    assert_eq!(
        templates,
        [
            "files/{path: .+}/meta",
            r"{id: \d+}",
            r"{id: \d+}",
            "bar",
            "foo"
        ]
    );
    assert_eq!(
        shown(context.matched_locators(), |locator| locator.name()),
        ["deeper", "deeper", "bar"]
    );
    assert_eq!(
        shown(context.locator_sub_resources(), |sub| sub.resource_type()),
        ["Bar", "Bar", "Bar"]
    );
    assert_eq!(context.path_parameters().get_all("id"), ["8", "7"]);

    let depths: Vec<_> = context
        .matched_resources()
        .iter()
        .map(|resource| resource.downcast_ref::<Bar>().map(|bar| bar.depth))
        .collect();
    assert_eq!(depths, [Some(3), Some(2), Some(1), None]);
    assert_eq!(
        context
            .current_resource()
            .unwrap()
            .downcast_ref::<Bar>()
            .unwrap()
            .depth,
        3
    );

    let results = context.match_results();
    assert_eq!(
        (
            results[1].matched(),
            results[1].variables(),
            results[1].remainder()
        ),
        ("/8", &[("id", "8")][..], "/files/x%20y/z/meta")
    );
    assert_eq!(context.final_matching_group(), "");
    assert_eq!(context.resource_method().unwrap().name(), "meta");
    assert!(context.resource().unwrap().resource_type().is::<Bar>());
}

#[tokio::test]
async fn a_variable_has_its_segments() {
    let context = visit("/foo/bar/files/x%20y;v=a%2Fb/z/meta")
        .await
        .at("meta");
    let [first, second] = &context.segments_of("path")[..] else {
        panic!("not two segments")
    };
    assert_eq!(
        (
            first.path(),
            first.matrix_parameters().get("v"),
            second.path()
        ),
        ("x y", Some("a/b"), "z")
    );
    assert_eq!(context.encoded_segments_of("path")[0].path(), "x%20y");
    assert_eq!(
        context.encoded_segments_of("path")[0].to_string(),
        "x%20y;v=a%2Fb"
    );
    assert_eq!(first.to_string(), "x%20y;v=a%2Fb");
    assert!(context.segments_of("unknown").is_empty());
}

#[tokio::test]
async fn a_locator_sees_itself_and_what_is_left_but_no_method() {
    let context = visit("/foo/bar/7/files/x/meta").await.at("deeper");
    assert_eq!(
        shown(context.matched_locators(), |locator| locator.name()),
        ["deeper", "bar"]
    );
    assert_eq!(
        shown(context.locator_sub_resources(), |sub| sub.resource_type()),
        ["Bar"]
    );
    assert_eq!(context.final_matching_group(), "/files/x/meta");
    assert!(context.resource_method().is_none() && context.resource().is_none());
    assert!(!context.path_parameters().contains_key("path"));
}

#[tokio::test]
async fn the_views_follow_a_rewritten_uri() {
    let seen = visit("/alias?old=1").await;
    assert_eq!(seen.at("before").query_parameters().get("old"), Some("1"));
    let context = seen.at("get_bar");
    assert_eq!(
        context.request_uri().as_str(),
        "http://example.com:8080/app/root/foo/bar/4?from=alias"
    );
    assert_eq!(
        context.absolute_path().as_str(),
        "http://example.com:8080/app/root/foo/bar/4"
    );
    assert_eq!(context.matched_uris(), ["foo/bar/4", "foo/bar", "foo"]);
    assert_eq!(
        (
            context.query_parameters().get("old"),
            context.path_parameters().get("id")
        ),
        (None, Some("4"))
    );
}

#[tokio::test]
async fn the_bound_providers_are_listed_in_the_order_in_which_they_run() {
    let bound = |context: &dyn RoutingContext| {
        [
            context.bound_request_filters(),
            context.bound_response_filters(),
            context.bound_reader_interceptors(),
            context.bound_writer_interceptors(),
        ]
        .map(|list| {
            list.into_iter()
                .map(ProviderModel::name)
                .collect::<Vec<_>>()
                .join(" ")
        })
    };
    assert_eq!(
        bound(&visit("/foo/bar/files/x/meta").await.at("meta")),
        ["Idle", "Observer Idle", "Idle", "Idle"]
    );
    assert_eq!(
        bound(&visit("/foo").await.at("get_foo")),
        ["", "Observer", "", ""]
    );
}

#[tokio::test]
async fn a_response_filter_sees_the_mapped_error() {
    assert!(visit("/foo").await.at("after").mapped_error().is_none());
    let failed = visit("/foo/bar/broken").await.at("after");
    assert!(
        failed
            .mapped_error()
            .unwrap()
            .downcast_ref::<std::fmt::Error>()
            .is_some()
    );
    let unmatched = visit("/nowhere").await.at("after");
    assert_eq!(
        unmatched
            .mapped_error()
            .unwrap()
            .downcast_ref::<HttpError>()
            .unwrap()
            .status(),
        404
    );
}

#[jaxrs::path("views")]
struct Views;

#[resource]
impl Views {
    #[get("{id}")]
    fn all(
        &self,
        #[inject] log: &Log,
        #[context] uri: &dyn UriInfo,
        #[context] extended: &dyn ExtendedUriInfo,
        #[context] info: &dyn ResourceInfo,
        #[context] routing: &dyn RoutingContext,
    ) {
        log.note(uri.path());
        log.note(extended.matched_templates().len().to_string());
        log.note(info.resource_method().unwrap().name());
        log.note(routing.final_matching_group());
    }
}

#[tokio::test]
async fn each_trait_is_a_context_argument() {
    let log = Log::default();
    let app = Application::builder()
        .bind(log.clone())
        .resource::<Views>()
        .build()
        .unwrap();
    get("/views/7/").on(&app).await;
    assert_eq!(log.take(), ["views/7/", "2", "all", "/"]);
}
