//! A provider that does nothing, the HTTP version and a mount must not change any reply.
//!
//! Replies are compared with each other, whole, and not with what the cases expect.

use std::collections::{BTreeMap, BTreeSet};
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use axum::Router;
use jaxrs::http::header::{CONNECTION, DATE, TRANSFER_ENCODING};
use jaxrs::http::{HeaderValue, Version};
use jaxrs::prelude::*;
use jaxrs::provider::{MethodInterceptor, MethodInterceptorContext};
use jaxrs::{ApplicationBuilder, Bytes};

use crate::case::Case;
use crate::{THE_HOSTS, send, start};

/// Like `THE_HOSTS`, these cases match no template. The host's 404 satisfies them, but differs from
/// jaxrs's 404.
const UNKNOWN_PATHS: [&str; 12] = [
    "filters/more-rewrite-once",
    "matching/case-sensitive",
    "matching/dot-is-literal",
    "matching/encoded-slash-is-no-separator",
    "matching/more-alternation-scope",
    "matching/more-empty-segment",
    "matching/more-escaped-reserved",
    "matching/more-two-final-slashes",
    "matching/unknown",
    "matching/variable-needs-a-character",
    "methods/404-first",
    "methods/options-unknown-path",
];

/// Records that a provider ran, since a provider that never runs would prove nothing.
#[derive(Clone, Default)]
struct Ran(Arc<AtomicBool>);

impl Ran {
    fn note(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    fn take(&self) -> bool {
        self.0.swap(false, Ordering::Relaxed)
    }
}

#[provider(manual)]
struct IdlePreMatchingFilter(Ran);

impl PreMatchingFilter for IdlePreMatchingFilter {
    async fn filter(&self, _: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
        self.0.note();
        Ok(())
    }
}

#[provider(manual)]
struct IdleRequestFilter(Ran);

impl RequestFilter for IdleRequestFilter {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        self.0.note();
        Ok(())
    }
}

#[provider(manual)]
struct IdleResponseFilter(Ran);

impl ResponseFilter for IdleResponseFilter {
    async fn filter(&self, _: &mut RequestContext, _: &mut Response) -> jaxrs::Result<()> {
        self.0.note();
        Ok(())
    }
}

#[provider(manual)]
struct IdleMethodInterceptor(Ran);

impl MethodInterceptor for IdleMethodInterceptor {
    async fn around_call(
        &self,
        call: &mut MethodInterceptorContext<'_>,
    ) -> jaxrs::Result<Response> {
        self.0.note();
        call.proceed().await
    }
}

#[provider(manual)]
struct IdleReaderInterceptor(Ran);

impl ReaderInterceptor for IdleReaderInterceptor {
    async fn around_read(&self, cx: &mut ReaderInterceptorContext<'_>) -> jaxrs::Result<Entity> {
        self.0.note();
        cx.proceed().await
    }
}

#[provider(manual)]
struct IdleWriterInterceptor(Ran);

impl WriterInterceptor for IdleWriterInterceptor {
    async fn around_write(&self, cx: &mut WriterInterceptorContext<'_>) -> jaxrs::Result<()> {
        self.0.note();
        cx.proceed().await
    }
}

#[provider(manual)]
struct IdleMapper(Ran);

impl ErrorMapper for IdleMapper {
    type Error = HttpError;

    async fn to_response(&self, error: &HttpError, _: &RequestContext) -> jaxrs::Result<Response> {
        self.0.note();
        Ok(error.to_response())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Idle {
    PreMatchingFilter,
    RequestFilter,
    ResponseFilter,
    MethodInterceptor,
    ReaderInterceptor,
    WriterInterceptor,
    Mapper,
}

impl Idle {
    const ALL: [Self; 7] = [
        Self::PreMatchingFilter,
        Self::RequestFilter,
        Self::ResponseFilter,
        Self::MethodInterceptor,
        Self::ReaderInterceptor,
        Self::WriterInterceptor,
        Self::Mapper,
    ];

    fn add_to(self, builder: ApplicationBuilder, ran: Ran) -> ApplicationBuilder {
        match self {
            Self::PreMatchingFilter => builder.provider_instance(IdlePreMatchingFilter(ran)),
            Self::RequestFilter => builder.provider_instance(IdleRequestFilter(ran)),
            Self::ResponseFilter => builder.provider_instance(IdleResponseFilter(ran)),
            Self::MethodInterceptor => builder.provider_instance(IdleMethodInterceptor(ran)),
            Self::ReaderInterceptor => builder.provider_instance(IdleReaderInterceptor(ran)),
            Self::WriterInterceptor => builder.provider_instance(IdleWriterInterceptor(ran)),
            Self::Mapper => builder.provider_instance(IdleMapper(ran)),
        }
    }
}

/// A reply, without the parts that depend on the clock or the protocol.
#[derive(Debug, PartialEq)]
struct Reply {
    status: StatusCode,
    headers: BTreeMap<String, Vec<HeaderValue>>,
    body: Bytes,
}

impl Reply {
    async fn to(case: &Case, address: SocketAddr, version: Version, way: &str) -> Self {
        let (head, body) = send(address, case, version)
            .await
            .unwrap_or_else(|error| panic!("{} ({way}): {error:?}", case.id))
            .into_parts();
        let headers = head
            .headers
            .keys()
            .filter(|name| ![DATE, CONNECTION, TRANSFER_ENCODING].contains(name))
            .map(|name| {
                let values = head.headers.get_all(name).iter().cloned();
                (name.to_string(), values.collect())
            });
        Self {
            status: head.status,
            headers: headers.collect(),
            body,
        }
    }
}

/// Compares each reply with the first reply to the same case.
#[derive(Default)]
struct Comparison {
    first: BTreeMap<String, Reply>,
    /// For each case that differs, each other reply and the ways that gave it.
    others: BTreeMap<String, BTreeMap<String, Vec<String>>>,
}

impl Comparison {
    fn add(&mut self, case: &Case, way: &str, reply: Reply) {
        match self.first.get(&case.id) {
            None => drop(self.first.insert(case.id.clone(), reply)),
            Some(first) if *first == reply => {}
            Some(_) => {
                let others = self.others.entry(case.id.clone()).or_default();
                let ways = others.entry(format!("{reply:?}")).or_default();
                ways.push(way.to_owned());
            }
        }
    }

    #[track_caller]
    fn assert_all_alike(&self) {
        let mut report = String::new();
        for (id, others) in &self.others {
            report += &format!("\n{id}\n  at first: {:?}\n", self.first[id]);
            for (reply, ways) in others {
                report += &format!("  but: {reply}\n    {}\n", ways.join("\n    "));
            }
        }
        assert!(report.is_empty(), "{report}");
    }
}

/// Where the application is served.
#[derive(Clone, Copy, Debug)]
enum Place {
    Direct,
    MountedAt(&'static str),
}

impl Place {
    async fn start(self, app: Application) -> SocketAddr {
        match self {
            Self::Direct => start(app).await,
            Self::MountedAt(path) => start(Router::<()>::new().mount(path, app)).await,
        }
    }

    fn cases(self) -> Vec<Case> {
        let mut cases = Case::all();
        match self {
            Self::Direct => {}
            Self::MountedAt("/") => cases.retain(|case| {
                let id = case.id.as_str();
                !THE_HOSTS.contains(&id) && !UNKNOWN_PATHS.contains(&id)
            }),
            Self::MountedAt(path) => {
                for case in &mut cases {
                    case.target.insert_str(0, path);
                }
            }
        }
        cases
    }
}

/// Replays the cases with none of the providers, with all of them, and with each alone.
async fn compare(
    builder: fn() -> ApplicationBuilder,
    providers: &[Idle],
    places: &[Place],
) -> Comparison {
    let mut comparison = Comparison::default();
    let mut choices = vec![&[][..], providers];
    choices.extend(providers.chunks(1));
    choices.dedup();
    for added in choices {
        let probes: Vec<(Idle, Ran)> = added.iter().map(|idle| (*idle, Ran::default())).collect();
        let add = |builder, (idle, ran): &(Idle, Ran)| idle.add_to(builder, ran.clone());
        for place in places {
            let app = probes.iter().fold(builder(), add).build().unwrap();
            let (address, cases) = (place.start(app).await, place.cases());
            for version in [Version::HTTP_11, Version::HTTP_2] {
                let way = format!("{version:?}, {place:?}, with {added:?}");
                for case in &cases {
                    comparison.add(case, &way, Reply::to(case, address, version, &way).await);
                }
                for (idle, ran) in &probes {
                    assert!(ran.take(), "the {idle:?} never ran: {way}");
                }
            }
        }
    }
    comparison
}

const AT_THE_ROOT: [Place; 2] = [Place::Direct, Place::MountedAt("/")];

#[tokio::test]
async fn an_application_without_global_providers_answers_alike_on_every_way() {
    let builder = reference_app::builder_without_global_providers;
    let comparison = compare(builder, &Idle::ALL, &AT_THE_ROOT).await;
    comparison.assert_all_alike();
}

/// A prefix shows in links, so these replies are compared only with each other.
#[tokio::test]
async fn an_application_under_a_prefix_answers_alike_on_every_way() {
    let builder = reference_app::builder_without_global_providers;
    let comparison = compare(builder, &Idle::ALL, &[Place::MountedAt("/api")]).await;
    comparison.assert_all_alike();
}

#[tokio::test]
async fn the_whole_application_answers_alike_on_every_way() {
    // Its own global providers rule out the other short cuts already.
    let providers = [Idle::WriterInterceptor];
    let comparison = compare(reference_app::builder, &providers, &AT_THE_ROOT).await;
    comparison.assert_all_alike();
}

#[test]
fn both_applications_have_the_same_routes() {
    let paths = |builder: ApplicationBuilder| -> BTreeSet<String> {
        let app = builder.build().unwrap();
        let routes = app.model().routes().into_iter();
        routes.map(|route| route.path().to_owned()).collect()
    };
    assert_eq!(
        paths(reference_app::builder_without_global_providers()),
        paths(reference_app::builder())
    );
}
