//! The mistakes that `build()` refuses, and its messages for them.

use std::net::IpAddr;
use std::sync::{Arc, Mutex, OnceLock};

use jaxrs::ApplicationBuilder;
use jaxrs::prelude::*;
use jaxrs::provider::{DynamicFeature, FeatureContext, Registration};
use jaxrs::uri::PathSegment;
use serde::{Deserialize, Serialize};
use tracing::Dispatch;
use tracing::subscriber::{DefaultGuard, NoSubscriber};

use crate::support::get;

/// Replaces each `(file:line)` with the start of that source line, so that a wrong location is
/// visible.
fn with_source(message: &str) -> String {
    let place = format!("({}:", file!());
    let mut pieces = message.split(&place);
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (number, rest) = piece.split_once(')').unwrap();
        let mut lines = include_str!("build_errors.rs").lines();
        let line = lines.nth(number.parse::<usize>().unwrap() - 1).unwrap();
        let start = line.split(['(', '{', ';']).next().unwrap().trim();
        text += &format!("[{start}]{rest}");
    }
    text
}

#[track_caller]
fn assert_refused(builder: ApplicationBuilder, expected: &[&str]) {
    let error = builder.build().unwrap_err();
    assert_eq!(
        error.mistakes().map(with_source).collect::<Vec<_>>(),
        expected
    );
}

fn with<R: jaxrs::RootResource>() -> ApplicationBuilder {
    Application::builder().resource::<R>()
}

#[derive(Clone)]
struct Db;

#[derive(Deserialize, Serialize)]
struct User;

struct Opaque;

struct Audited;

struct Leaf;

#[resource]
impl Leaf {
    #[get]
    fn show(&self) {}
}

#[jaxrs::path("/stored")]
struct Stored {
    #[inject]
    _db: Db,
}

#[resource]
impl Stored {}

#[provider]
struct Pass;

impl RequestFilter for Pass {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

#[test]
fn two_structs_serve_one_route() {
    #[jaxrs::path("/users/{id}")]
    struct ById;
    #[jaxrs::path("users/{name}/")]
    struct ByName;

    #[resource]
    impl ById {
        #[get]
        fn by_id(&self) {}
        #[path("posts")]
        fn posts(&self) -> Leaf {
            Leaf
        }
    }

    #[resource]
    impl ByName {
        #[get]
        fn by_name(&self) {}
        #[put]
        fn rename(&self) {}
        #[path("posts")]
        fn articles(&self) -> Leaf {
            Leaf
        }
    }

    assert_refused(
        with::<ById>().resource::<ByName>(),
        &[
            "`ByName::by_name` [fn by_name]: no request can tell it from `ById::by_id` [fn by_id]: both serve GET /users/{name}\n\
             help: give one of them another path, verb, `#[consumes]` or `#[produces]`",
            "`ByName::articles` [fn articles]: it and `ById::posts` [fn posts] are both locators for /users/{name}/posts\n\
             help: keep one of them",
        ],
    );
}

#[test]
fn methods_under_two_true_cfgs_serve_one_route() {
    #[jaxrs::path("/")]
    struct Both;

    #[resource]
    impl Both {
        #[get]
        fn always(&self) {}
        #[cfg(test)]
        #[get]
        fn in_tests(&self) {}
    }

    assert_refused(
        with::<Both>(),
        &[
            "`Both::in_tests` [fn in_tests]: no request can tell it from `Both::always` [fn always]: both serve GET /\n\
           help: give one of them another path, verb, `#[consumes]` or `#[produces]`",
        ],
    );
}

#[test]
fn nothing_is_bound_for_a_field_or_an_argument() {
    #[jaxrs::path("/")]
    struct Asking;

    #[resource]
    impl Asking {
        #[get]
        fn count(&self, #[inject] _limit: u32, #[inject] _uri: &dyn UriInfo) {}
    }

    assert_refused(
        with::<Stored>().resource::<Asking>(),
        &[
            "`Asking::count` [fn count]: nothing is bound to inject into `_limit: u32`\n\
             help: add `.bind::<u32>(..)` to the builder",
            "`Asking::count` [fn count]: nothing is bound to inject into `_uri: Arc<dyn UriInfo>`\n\
             help: it comes from the request, so write `#[context]`",
            "`Stored` [struct Stored]: nothing is bound to inject into `_db: Db`\n\
             help: add `.bind::<Db>(..)` to the builder",
        ],
    );
}

#[test]
fn nearly_the_right_type_is_bound() {
    mod old {
        #[derive(Clone)]
        pub(super) struct Db;
    }

    assert_refused(
        with::<Stored>().bind(Arc::new(Db)),
        &[
            "`Stored` [struct Stored]: nothing is bound to inject into `_db: Db`\n\
           help: `Arc<Db>` is bound, but the types must be the same; inject that, or add `.bind::<Db>(..)`",
        ],
    );
    assert_refused(
        with::<Stored>().bind(old::Db),
        &[
            "`Stored` [struct Stored]: nothing is bound to inject into `_db: Db`\n\
           help: `it::build_errors::nearly_the_right_type_is_bound::old::Db` is bound, \
           which is another type than `it::build_errors::Db`",
        ],
    );
}

#[test]
fn injections_go_round_in_a_cycle() {
    #[jaxrs::path("/hens")]
    struct Hen(#[inject] Arc<Egg>);
    #[jaxrs::path("/eggs")]
    struct Egg {
        #[inject]
        _hen: Arc<Hen>,
    }

    #[resource]
    impl Hen {
        #[get]
        fn eggs(&self) -> usize {
            Arc::strong_count(&self.0)
        }
    }

    #[resource]
    impl Egg {}

    assert_refused(
        with::<Hen>().resource::<Egg>(),
        &[
            "`Egg` [struct Egg]: injecting `_hen` goes round in a cycle: Hen -> Egg -> Hen\n\
           help: move what they share into a value of its own, and bind that",
        ],
    );
}

#[test]
fn a_field_has_no_attribute_and_no_default() {
    #[jaxrs::path("/")]
    struct Unmarked {
        _db: Db,
    }

    #[resource]
    impl Unmarked {}

    assert_refused(
        with::<Unmarked>().bind(Db),
        &[
            "`Unmarked` [struct Unmarked]: the field `_db` has no attribute, and `Db` has no `Default`\n\
           help: mark it `#[inject]`, or build the value yourself and pass it to \
           `.resource_instance(..)` or `.provider_instance(..)`",
        ],
    );
}

#[test]
fn an_entity_has_no_writer() {
    #[jaxrs::path("/")]
    struct Giving;

    #[resource]
    impl Giving {
        #[get("csv")]
        #[produces("application/json", "text/csv")]
        fn csv(&self) -> Vec<User> {
            Vec::new()
        }
        #[get("xml")]
        #[produces("application/xml")]
        fn xml(&self) -> User {
            User
        }
        #[get("leaf")]
        fn leaf(&self) -> Leaf {
            Leaf
        }
    }

    assert_refused(
        with::<Giving>(),
        &[
            "`Giving::csv` [fn csv]: no MessageBodyWriter writes `Vec<User>` as text/csv\n\
             help: register a `#[provider]` that does, or declare another media type",
            "`Giving::xml` [fn xml]: no MessageBodyWriter writes `User` as application/xml\n\
             help: enable jaxrs's `xml` feature, and add `.provider::<jaxrs::provider::Xml>()`",
            "`Giving::leaf` [fn leaf]: no MessageBodyWriter writes `Leaf` as any media type\n\
             help: derive `serde::Serialize` for it, or register a `#[provider]` that serves it\n\
             help: if it is a sub-resource, give the method a `#[path]` and no verb",
        ],
    );
}

#[test]
fn an_entity_has_no_reader() {
    #[jaxrs::path("/")]
    struct Taking;

    #[resource]
    impl Taking {
        #[post("csv")]
        #[consumes("text/csv")]
        fn csv(&self, _users: Vec<User>) {}
        #[post("opaque")]
        fn opaque(&self, _value: Opaque) {}
    }

    assert_refused(
        with::<Taking>(),
        &[
            "`Taking::csv` [fn csv]: no MessageBodyReader reads `Vec<User>` as text/csv\n\
             help: register a `#[provider]` that does, or declare another media type",
            "`Taking::opaque` [fn opaque]: no MessageBodyReader reads `Opaque` as any media type\n\
             help: derive `serde::Deserialize` for it, or register a `#[provider]` that serves it\n\
             help: if it is not the request's body, mark it `#[inject]`, `#[context]` or the like",
        ],
    );
}

#[test]
fn form_parameters_cannot_have_the_body() {
    #[derive(BeanParam)]
    struct Login {
        #[form_param("name")]
        _name: String,
    }

    #[jaxrs::path("/")]
    struct Forms;

    #[resource]
    impl Forms {
        #[post("both")]
        fn both(&self, #[bean_param] _login: Login, _user: User) {}
        #[post("json")]
        #[consumes("application/json")]
        fn json(&self, #[form_param] _name: String) {}
    }

    assert_refused(
        with::<Forms>(),
        &[
            "`Forms::both` [fn both]: it has an entity argument and the form parameter `name`, but a body can be read only once\n\
             help: take the whole form as the entity, or each of its fields as a `#[form_param]`",
            "`Forms::json` [fn json]: its form parameters cannot be read from application/json\n\
             help: write `#[consumes(\"application/x-www-form-urlencoded\")]`; multipart forms need jaxrs's `multipart` feature",
        ],
    );
}

#[test]
fn a_parameter_cannot_be_made() {
    #[jaxrs::path("/")]
    struct Parsing;

    #[resource]
    impl Parsing {
        #[get("default")]
        fn from(&self, #[query_param("from", default = "localhost")] _from: IpAddr) {}
        #[get("converted")]
        fn at(&self, #[query_param("at", convert)] _at: Opaque) {}
        #[get("segment")]
        fn part(&self, #[query_param("part")] _part: PathSegment) {}
    }

    assert_refused(
        with::<Parsing>(),
        &[
            "`Parsing::from` [fn from]: the query parameter `from`: its default `localhost` is not a valid `IpAddr`: invalid IP address syntax",
            "`Parsing::at` [fn at]: the query parameter `at`: no ParamConverter parses `Opaque`\n\
             help: register a `#[provider]` that implements `ParamConverter` with `type Value = Opaque`",
            "`Parsing::part` [fn part]: the query parameter `part`: only a `#[path_param]` can be a `PathSegment`",
        ],
    );
}

#[cfg(feature = "multipart")]
#[test]
fn a_file_is_not_a_form_parameter() {
    #[jaxrs::path("/")]
    struct Uploads;

    #[resource]
    impl Uploads {
        #[post]
        fn upload(&self, #[query_param("file")] _file: jaxrs::multipart::FilePart) {}
    }

    assert_refused(
        with::<Uploads>(),
        &[
            "`Uploads::upload` [fn upload]: the query parameter `file`: only a `#[form_param]` can be a `FilePart`",
        ],
    );
}

#[test]
fn one_route_to_a_sub_resource_lacks_its_variable() {
    #[jaxrs::path("/users")]
    struct Users;
    struct Profile;

    #[resource]
    impl Users {
        #[path("{id}")]
        fn user(&self) -> Profile {
            Profile
        }
        #[path("me")]
        fn me(&self) -> Profile {
            Profile
        }
    }

    #[resource]
    impl Profile {
        #[get("name")]
        fn name(&self, #[path_param("id")] _id: u64) {}
        #[get("photo")]
        fn photo(&self, #[path_param("id")] _id: Option<u64>) {}
    }

    assert_refused(
        with::<Users>(),
        &[
            "`Profile::name` [fn name]: it needs the path parameter `id`, which the route /users/me/name does not have\n\
           help: add `{id}` to a template on that route, or make the parameter an `Option`",
        ],
    );
}

#[test]
fn a_generic_root_lacks_a_variable() {
    #[jaxrs::path("/items")]
    struct Items<T>(std::marker::PhantomData<T>);

    #[resource]
    impl<T> Items<T> {
        #[get("{id}")]
        fn item(&self, #[path_param("key")] _key: u64) {}
    }

    assert_refused(
        with::<Items<u8>>(),
        &[
            "`Items<u8>::item` [fn item]: it needs the path parameter `key`, which the route /items/{id} does not have\n\
           help: add `{key}` to a template on that route, or make the parameter an `Option`",
        ],
    );
}

#[test]
fn no_provider_carries_a_name_binding() {
    struct Timed;

    #[jaxrs::path("/")]
    struct Bound;

    #[resource]
    #[name_binding(Audited)]
    impl Bound {
        #[get]
        fn read(&self) {}
        #[put]
        #[name_binding(Timed)]
        fn write(&self) {}
    }

    assert_refused(
        with::<Bound>().provider::<Pass>(),
        &[
            "`Bound` [impl Bound]: no registered provider carries the name binding `Audited`\n\
             help: put `#[name_binding(Audited)]` on a filter or interceptor, and register it",
            "`Bound::write` [fn write]: no registered provider carries the name binding `Timed`\n\
             help: put `#[name_binding(Timed)]` on a filter or interceptor, and register it",
        ],
    );
    let both = Registration::from(Pass)
        .name_binding::<Audited>()
        .name_binding::<Timed>();
    with::<Bound>().provider_instance(both).build().unwrap();
}

#[test]
fn nothing_names_the_caller_for_a_role() {
    #[jaxrs::path("/")]
    struct Admin;

    #[resource]
    #[roles_allowed("admin")]
    impl Admin {
        #[get]
        fn read(&self) {}
        #[put]
        fn write(&self) {}
    }

    assert_refused(
        with::<Admin>(),
        &[
            "`Admin` [impl Admin]: it has `#[roles_allowed]`, but nothing names the caller\n\
           help: register a `#[provider]` that implements `Authenticator`",
        ],
    );
}

#[test]
fn a_provider_that_cannot_be_built_is_not_also_missed() {
    #[provider]
    #[name_binding(Audited)]
    struct Audit {
        #[inject]
        _db: Db,
    }

    impl RequestFilter for Audit {
        async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
            Ok(())
        }
    }

    #[jaxrs::path("/")]
    struct Bound;

    #[resource]
    #[name_binding(Audited)]
    impl Bound {}

    assert_refused(
        with::<Bound>().provider::<Audit>(),
        &[
            "`Audit` [struct Audit]: nothing is bound to inject into `_db: Db`\n\
           help: add `.bind::<Db>(..)` to the builder",
        ],
    );
}

#[provider]
struct Teapot;

impl ErrorMapper for Teapot {
    type Error = jaxrs::Error;

    async fn to_response(&self, _: &jaxrs::Error, _: &RequestContext) -> jaxrs::Result<Response> {
        Ok(Response::new(StatusCode::IM_A_TEAPOT))
    }
}

#[test]
fn error_formats_clash_or_cannot_be_written() {
    struct Format<const N: u8>;

    impl<const N: u8> jaxrs::provider::ErrorFormat for Format<N> {
        type Body = Vec<u16>;

        fn body(&self, _: &Problem, _: &RequestContext) -> Vec<u16> {
            Vec::new()
        }
    }

    let first = Registration::new(Format::<1>).error_format();
    let second = Registration::new(Format::<2>).error_format();
    let range = Registration::new(Format::<3>).error_format();
    let csv = Registration::new(Format::<4>).error_format();
    assert_refused(
        Application::builder()
            .provider_instance(first)
            .provider_instance(second)
            .provider_instance(range.priority(6000).produces("text/*"))
            .provider_instance(csv.priority(7000).produces("text/csv")),
        &[
            "`Format<2>` [let second = Registration::new]: it and `Format<1>` [let first = Registration::new] are error formats for the same methods\n\
             help: keep one, or give them different name bindings or priorities",
            "`Format<3>` [let range = Registration::new]: an error format cannot produce the range text/*\n\
             help: name each type, as in `#[produces(\"application/json\")]`",
            "`Format<4>` [let csv = Registration::new]: no MessageBodyWriter writes `Vec<u16>` as text/csv\n\
             help: register a `#[provider]` that does, or declare another media type",
        ],
    );
}

#[test]
fn a_registration_makes_no_sense() {
    #[provider]
    struct Early;

    impl PreMatchingFilter for Early {
        async fn filter(&self, _: &mut PreMatchingContext<'_>) -> jaxrs::Result<()> {
            Ok(())
        }
    }

    let idle = Registration::new(Opaque);
    let bound = Registration::from(Early).name_binding::<Audited>();
    let malformed = Registration::from(Pass).produces("csv");
    assert_refused(
        Application::builder()
            .provider_instance(idle)
            .provider_instance(bound)
            .provider_instance(malformed),
        &[
            "`Opaque` [let idle = Registration::new]: it serves under no contract\n\
             help: register it as `Registration::new(value).request_filter()` or the like",
            "`Early` [struct Early]: it has a name binding, but would apply everywhere\n\
             help: only request filters, response filters, interceptors, mappers and error formats can be bound",
            "`Pass` [struct Pass]: `csv`: expected `/` and a subtype, as in `text/plain`, found the end of the text",
        ],
    );
}

#[test]
fn a_dynamic_feature_binds_what_cannot_be_bound() {
    #[provider]
    struct Feature;

    impl DynamicFeature for Feature {
        fn configure(&self, cx: &mut FeatureContext<'_>) {
            cx.register(Teapot);
        }
    }

    #[jaxrs::path("/")]
    struct Root;

    #[resource]
    impl Root {
        #[get]
        fn read(&self) {}
        #[put]
        fn write(&self) {}
    }

    assert_refused(
        with::<Root>().provider::<Feature>(),
        &[
            "`Teapot` [struct Teapot]: a dynamic feature can bind only request filters, response filters and interceptors",
        ],
    );
}

#[test]
fn a_call_on_the_builder_is_wrong() {
    #[jaxrs::path("/")]
    struct Scoped {
        #[query_param]
        _page: u32,
    }

    #[resource]
    impl Scoped {}

    let once = Application::builder().bind(Db);
    let twice = once.bind(Db);
    let given = twice.resource_instance(Scoped { _page: 1 });
    let based = given.base_uri("example.com");
    assert_refused(
        based,
        &[
            "`Db` [let twice = once.bind]: it is bound twice\n\
             help: wrap one of the values in a type of its own",
            "`Scoped` [let given = twice.resource_instance]: it has fields that come from the request, so one instance cannot serve\n\
             help: register it with `.resource::<..>()`",
            "`example.com` [let based = given.base_uri]: a base URI is an http or https URI with no query, such as `https://example.com/api/`",
        ],
    );
}

#[cfg(feature = "discover")]
#[test]
fn nothing_is_discovered() {
    let builder = Application::builder();
    let searched = builder.discover("crate::api");
    assert_refused(
        searched,
        &[
            "`crate::api` [let searched = builder.discover]: no root resource or provider was discovered there\n\
           help: give a path that starts with the crate's name, such as `module_path!()`; \
           for another crate, write `use that_crate as _;` so that it is linked",
        ],
    );
}

/// `main` prints `Error: {error:?}`, whichever of these types it returns.
#[test]
fn the_error_reads_well_when_main_returns_it() {
    let builder = with::<Stored>().bind(1);
    let twice = builder.bind(2);
    let error = twice.build().unwrap_err();
    for printed in [
        format!("{error:?}"),
        format!("{:?}", Box::<dyn std::error::Error>::from(error.clone())),
        format!("{:?}", jaxrs::Error::from(error.clone())),
        format!("{}", anyhow::Error::from(error)),
    ] {
        assert_eq!(
            with_source(&printed).lines().collect::<Vec<_>>(),
            [
                "the application has 2 mistakes:",
                "  - `i32` [let twice = builder.bind]: it is bound twice",
                "    help: wrap one of the values in a type of its own",
                "  - `Stored` [struct Stored]: nothing is bound to inject into `_db: Db`",
                "    help: add `.bind::<Db>(..)` to the builder",
            ]
        );
    }
}

/// Gathers what is logged on this thread, until it is dropped.
fn listen() -> (impl Fn() -> String, DefaultGuard) {
    struct Sink(Arc<Mutex<Vec<u8>>>);

    impl std::io::Write for Sink {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0.lock().unwrap().write(bytes)
        }

        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }

    // Keep a second subscriber alive. With only one, tracing lets a thread that has no subscriber
    // disable an event for every thread.
    static SECOND: OnceLock<Dispatch> = OnceLock::new();
    SECOND.get_or_init(|| Dispatch::new(NoSubscriber::new()));

    let log = Arc::new(Mutex::new(Vec::new()));
    let shared = Arc::clone(&log);
    let subscriber = tracing_subscriber::fmt()
        .without_time()
        .with_ansi(false)
        .with_max_level(tracing::Level::WARN)
        .with_writer(move || Sink(Arc::clone(&shared)));
    let text = move || with_source(String::from_utf8_lossy(&log.lock().unwrap()).trim());
    (text, tracing::subscriber::set_default(subscriber.finish()))
}

#[test]
fn a_method_that_another_root_shadows_is_a_warning() {
    #[jaxrs::path("/")]
    struct Site;
    #[jaxrs::path("/admin")]
    struct Admin;

    #[resource]
    impl Site {
        #[get("admin/{page}")]
        fn hidden(&self) {}
        #[get("{section}/{page}")]
        fn reached(&self) {}
    }

    #[resource]
    impl Admin {
        #[get("users")]
        fn users(&self) {}
    }

    let (logged, _guard) = listen();
    with::<Site>().build().unwrap();
    assert_eq!(logged(), "");
    with::<Site>().resource::<Admin>().build().unwrap();
    assert_eq!(
        logged(),
        "WARN jaxrs: `Site::hidden` [fn hidden] is never reached: requests for /admin/{page} go to \
         the root resource `Admin` [impl Admin]; move the method there"
    );
}

#[test]
fn state_that_would_not_be_shared_is_a_warning() {
    #[derive(Clone, Default)]
    struct Store;

    #[jaxrs::path("/a")]
    struct Forgetful {
        _store: Store,
    }
    #[jaxrs::path("/b")]
    struct Amnesic {
        #[header_param("user")]
        _user: Option<String>,
        _seen: Mutex<u32>,
    }

    #[resource]
    impl Forgetful {
        #[get]
        fn show(&self) {}
    }

    #[resource]
    impl Amnesic {
        #[get]
        fn show(&self) {}
    }

    let (logged, _guard) = listen();
    with::<Forgetful>().build().unwrap();
    assert_eq!(logged(), "");
    with::<Forgetful>()
        .bind(Store)
        .resource::<Amnesic>()
        .build()
        .unwrap();
    let logged = logged();
    for warning in [
        "`Forgetful` [struct Forgetful]: a `Store` is bound, but the field `_store` starts as its `Default`; mark it `#[inject]`",
        "`Amnesic` [struct Amnesic]: a field comes from the request, so each request gets a new `_seen`",
    ] {
        assert!(logged.contains(warning), "{logged}");
    }
}

#[test]
fn routes_and_guards_that_would_be_missed_are_warnings() {
    struct Secured;

    #[provider]
    #[name_binding(Secured)]
    struct Guard;

    impl RequestFilter for Guard {
        async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
            Ok(())
        }
    }

    #[jaxrs::path("/books")]
    struct Books;

    #[resource]
    impl Books {
        #[get("/books/{id}")]
        fn twice(&self) {}
        #[get("bookshops")]
        fn once(&self) {}
    }

    let (logged, _guard) = listen();
    with::<Books>().provider::<Guard>().build().unwrap();
    let logged = logged();
    assert_eq!(
        logged.lines().map(str::trim).collect::<Vec<_>>(),
        [
            "WARN jaxrs: `Books::twice` [fn twice] serves /books/books/{id}: a method's path is relative to its struct's",
            "WARN jaxrs: `Guard` [struct Guard] never runs: no method has `#[name_binding(Secured)]`",
        ]
    );
}

#[cfg(feature = "validation")]
#[test]
fn rules_that_nothing_checks_are_a_warning() {
    #[derive(BeanParam, serde::Deserialize, garde::Validate)]
    struct Review {
        #[query_param]
        #[garde(range(max = 5))]
        stars: u8,
    }

    #[jaxrs::path("/")]
    struct Reviews;

    #[resource]
    impl Reviews {
        #[post]
        fn checked(&self, #[valid] _one: Review) {}
        #[post("text")]
        fn without_rules(&self, _text: String) {}
        #[put]
        fn entities(&self, _all: Vec<Review>) {}
        #[get]
        fn bean(&self, #[bean_param] _query: Review) {}
    }

    let (logged, _guard) = listen();
    with::<Reviews>().build().unwrap();
    let warning = |method, argument| {
        format!(
            "WARN jaxrs: `Reviews::{method}` [fn {method}] does not check the validation rules of \
             `{argument}`; mark that argument `#[valid]`"
        )
    };
    assert_eq!(
        logged().lines().map(str::trim).collect::<Vec<_>>(),
        [warning("entities", "_all"), warning("bean", "_query")]
    );
}

#[test]
fn each_route_that_is_closed_for_want_of_a_rule_is_a_warning() {
    #[jaxrs::path("/")]
    struct Site;
    struct Article;

    #[resource]
    impl Site {
        #[path("forgotten")]
        fn forgotten(&self) -> Article {
            Article
        }
        #[path("open")]
        #[permit_all]
        fn open(&self) -> Article {
            Article
        }
    }

    #[resource]
    impl Article {
        #[get]
        #[permit_all]
        fn show(&self) {}
        #[put]
        fn edit(&self) {}
        #[delete]
        #[deny_all]
        fn remove(&self) {}
    }

    let (logged, _guard) = listen();
    with::<Site>().build().unwrap();
    assert_eq!(logged(), "");
    with::<Site>().deny_by_default(true).build().unwrap();
    let warning = |route, culprit| {
        format!(
            "WARN jaxrs: nobody can call {route}: `deny_by_default` is on, and the {culprit} has no \
             rule; give it `#[permit_all]`, `#[roles_allowed(..)]` or `#[deny_all]`"
        )
    };
    assert_eq!(
        logged().lines().map(str::trim).collect::<Vec<_>>(),
        [
            warning("GET /forgotten", "locator `Site::forgotten` [fn forgotten]"),
            warning("PUT /forgotten", "locator `Site::forgotten` [fn forgotten]"),
            warning("PUT /open", "method `Article::edit` [fn edit]"),
        ]
    );
}

#[tokio::test]
async fn a_mistake_behind_a_type_chosen_at_run_time_is_a_logged_500() {
    #[jaxrs::path("/")]
    struct Chooser;
    struct Chosen;

    #[resource]
    impl Chooser {
        #[path("any")]
        fn any(&self) -> SubResource {
            SubResource::new(Chosen)
        }
    }

    #[resource]
    impl Chosen {
        #[get]
        fn late(&self, #[inject] _db: Db) {}
    }

    let (logged, _guard) = listen();
    let reply = get("/any").on(&with::<Chooser>().build().unwrap()).await;
    assert_eq!(reply.status, 500);
    assert!(!reply.text().contains("Db"), "{reply:?}");
    let cause = "`Chosen::late` [fn late]: nothing is bound to inject into `_db: Db`";
    assert!(logged().contains(cause), "{}", logged());
}
