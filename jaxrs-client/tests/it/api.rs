//! One trait as server, client, links and document.

use std::sync::{Arc, Mutex};

use futures_util::{Stream, stream};
use jaxrs::client::{Client, ClientError};
use jaxrs::openapi::OpenApi;
use jaxrs::prelude::*;
use jaxrs::sse::Event;
use jaxrs::{ApplicationBuilder, RootResource};
use serde::{Deserialize, Serialize};

use crate::support::{at, serve_jaxrs};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Note {
    text: String,
    link: Ref<NotesServer>,
}

#[derive(BeanParam)]
struct Page {
    #[query_param(default = 0)]
    skip: usize,
    #[header_param("X-Take")]
    take: Option<usize>,
}

struct Tenant(String);

#[jaxrs::request_scoped]
impl Tenant {
    fn create(#[header_param("X-Tenant")] name: &str, #[inject] region: &Region) -> Self {
        Self(format!("{name}@{}", region.0))
    }
}

#[derive(Clone)]
struct Region(&'static str);

struct Audited;

#[provider]
#[name_binding(Audited)]
struct Audit;

impl ResponseFilter for Audit {
    async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
        response.headers_mut().insert("x-audited", "yes".parse()?);
        Ok(())
    }
}

#[provider]
struct Roles;

impl Authenticator for Roles {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        let role = request.headers().get("x-role").map(|role| role.to_str());
        Ok(role
            .transpose()?
            .map(|role| Principal::new("ann").with_role(role)))
    }
}

/// Short texts.
#[jaxrs::api]
#[path("/notes")]
trait Notes {
    /// Finds one note.
    #[get("{id}")]
    async fn find(
        &self,
        #[path_param] id: usize,
        #[context] tenant: &Tenant,
    ) -> Result<Option<Note>, HttpError>;

    #[get]
    fn list(&self, #[bean_param] page: Page) -> Vec<String>;

    #[post]
    #[name_binding(Audited)]
    async fn add(&self, #[query_param(min = 1)] times: usize, text: &str) -> Response<usize>;

    #[delete]
    #[roles_allowed("admin")]
    async fn clear(&self, #[principal] caller: &Principal, #[inject] region: &Region) -> String;

    #[get("events")]
    fn events(&self) -> impl Stream<Item = Event>;

    #[path("{id}/words")]
    async fn words(&self, #[path_param] id: usize) -> Result<Option<impl Words>, HttpError>;
}

#[jaxrs::api]
trait Words {
    #[get]
    fn ping(&self) {}

    #[get("{at}")]
    fn word(&self, #[path_param] id: usize, #[path_param] at: usize) -> Option<String>;

    #[path("rest")]
    fn rest(&self) -> impl Words;
}

#[derive(Default)]
struct Store(Mutex<Vec<String>>);

impl Store {
    fn all(&self) -> Vec<String> {
        self.0.lock().unwrap().clone()
    }
}

impl Notes for Store {
    async fn find(&self, id: usize, tenant: &Tenant) -> Result<Option<Note>, HttpError> {
        if id == 13 {
            return Err(HttpError::new(StatusCode::GONE, "unlucky"));
        }
        Ok(self.all().get(id).map(|text| Note {
            text: format!("{text} for {}", tenant.0),
            link: NotesServer::uri(),
        }))
    }

    fn list(&self, page: Page) -> Vec<String> {
        let rest = self.all().into_iter().skip(page.skip);
        rest.take(page.take.unwrap_or(9)).collect()
    }

    async fn add(&self, times: usize, text: &str) -> Response<usize> {
        let mut notes = self.0.lock().unwrap();
        notes.push(text.repeat(times));
        Response::created(NotesServer::uri().find(notes.len() - 1)).entity(notes.len())
    }

    async fn clear(&self, caller: &Principal, region: &Region) -> String {
        self.0.lock().unwrap().clear();
        format!("{} in {}", caller.name(), region.0)
    }

    fn events(&self) -> impl Stream<Item = Event> + 'static {
        stream::iter(self.all().into_iter().map(Event::text))
    }

    async fn words(&self, id: usize) -> Result<Option<impl Words>, HttpError> {
        let split = |text: &String| Split(text.split(' ').map(str::to_owned).collect());
        Ok(self.all().get(id).map(split))
    }
}

struct Split(Vec<String>);

impl Words for Split {
    fn word(&self, id: usize, at: usize) -> Option<String> {
        self.0.get(at).map(|word| format!("{id}:{word}"))
    }

    fn rest(&self) -> impl Words {
        Split(self.0[1..].to_vec())
    }
}

struct Fake;

impl Notes for Fake {
    async fn find(&self, _: usize, _: &Tenant) -> Result<Option<Note>, HttpError> {
        Ok(None)
    }

    fn list(&self, _: Page) -> Vec<String> {
        vec!["fake".to_owned()]
    }

    async fn add(&self, _: usize, _: &str) -> Response<usize> {
        Response::ok(0)
    }

    async fn clear(&self, _: &Principal, _: &Region) -> String {
        String::new()
    }

    fn events(&self) -> impl Stream<Item = Event> + 'static {
        stream::empty()
    }

    async fn words(&self, _: usize) -> Result<Option<impl Words>, HttpError> {
        Ok(Some(Fake))
    }
}

impl Words for Fake {
    fn word(&self, _: usize, _: usize) -> Option<String> {
        Some("fake".to_owned())
    }

    fn rest(&self) -> impl Words {
        Fake
    }
}

fn builder(server: impl RootResource) -> ApplicationBuilder {
    let builder = Application::builder().bind(Region("north"));
    let builder = builder.provider::<Roles>().provider::<Audit>();
    builder.resource_instance(server)
}

fn store() -> Store {
    Store(Mutex::new(vec!["a b c".to_owned(), "d".to_owned()]))
}

fn client_of(notes: impl Notes, role: &str) -> NotesClient {
    let client = Client::in_memory(builder(NotesServer::new(notes)).build().unwrap());
    NotesClient::new(
        client
            .target("/")
            .header("X-Tenant", "acme")
            .header("X-Role", role),
    )
}

fn status<T: std::fmt::Debug>(result: Result<T, ClientError>) -> u16 {
    result.unwrap_err().status().unwrap().as_u16()
}

#[tokio::test]
async fn a_call_over_the_network_leaves_out_what_only_the_server_has() -> jaxrs::Result<()> {
    let address = serve_jaxrs(builder(NotesServer::new(store())).build()?).await;
    let target = at(address).build()?.target("/");
    let notes = NotesClient::new(target.clone().header("X-Tenant", "acme"));
    let note = tokio::spawn(notes.find(1)).await??.unwrap();
    assert_eq!(note.text, "d for acme@north");
    let link = note.link.words(0).rest().word(1).to_uri()?;
    assert_eq!(
        link.as_str(),
        format!("http://{address}/notes/0/words/rest/1")
    );
    assert_eq!(notes.find(2).await?, None);
    assert_eq!(
        notes
            .find(13)
            .await
            .unwrap_err()
            .problem()
            .unwrap()
            .detail(),
        Some("unlucky")
    );
    assert_eq!(status(NotesClient::new(target).find(1).await), 400);
    Ok(())
}

#[tokio::test]
async fn beans_rules_bindings_and_roles_apply() -> jaxrs::Result<()> {
    let notes = client_of(store(), "reader");
    let added = notes.add(2, "e").await?;
    assert_eq!(
        (added.status().as_u16(), added.entity_ref()),
        (201, Some(&3))
    );
    assert_eq!(added.headers()["location"], "http://localhost/notes/2");
    assert_eq!(added.headers()["x-audited"], "yes");
    assert_eq!(status(notes.add(0, "e").await), 400);
    assert_eq!(
        notes
            .list(Page {
                skip: 1,
                take: None
            })
            .await?,
        ["d", "ee"]
    );
    assert_eq!(
        notes
            .list(Page {
                skip: 1,
                take: Some(1)
            })
            .await?,
        ["d"]
    );
    assert_eq!(status(notes.clear().await), 403);
    assert_eq!(client_of(store(), "admin").clear().await?, "ann in north");
    Ok(())
}

#[tokio::test]
async fn a_locator_leads_to_the_other_traits_client() -> jaxrs::Result<()> {
    let notes = client_of(store(), "");
    let words: WordsClient = notes.words(0);
    assert_eq!(words.word(1).await?.as_deref(), Some("0:b"));
    assert_eq!(words.rest().rest().word(0).await?.as_deref(), Some("0:c"));
    assert_eq!(notes.words(7).word(0).await?, None);
    Ok(())
}

#[tokio::test]
async fn a_stream_of_events_is_an_event_source() -> jaxrs::Result<()> {
    let mut events = client_of(store(), "").events().await?.reconnect_attempts(0);
    assert_eq!(events.event().await?.unwrap().data(), "a b c");
    assert_eq!(events.event().await?.unwrap().data(), "d");
    assert!(events.event().await?.is_none());
    Ok(())
}

#[tokio::test]
async fn two_implementations_serve_side_by_side() -> jaxrs::Result<()> {
    let (real, fake) = (client_of(store(), ""), client_of(Fake, ""));
    let all = || Page {
        skip: 0,
        take: None,
    };
    assert_eq!(real.list(all()).await?, ["a b c", "d"]);
    assert_eq!(fake.list(all()).await?, ["fake"]);
    assert_eq!(fake.words(0).rest().word(0).await?.as_deref(), Some("fake"));
    Ok(())
}

#[tokio::test]
async fn a_shared_implementation_stays_within_reach() -> jaxrs::Result<()> {
    let store = Arc::new(Store::default());
    let client = Client::in_memory(builder(NotesServer::shared(store.clone())).build()?);
    let _ = NotesClient::new(client.target("/")).add(1, "a").await?;
    assert_eq!(store.all(), ["a"]);
    Ok(())
}

#[jaxrs::path("/lengths")]
struct Lengths;

#[resource]
impl Lengths {
    #[post]
    async fn of(
        &self,
        #[context] all: ResourceContext,
        link: Ref<WordsServer>,
    ) -> jaxrs::Result<usize> {
        let words = all
            .match_resource::<WordsServer<Split>>(link.to_uri()?)
            .await?;
        Ok(Split::len(&words))
    }
}

impl Split {
    fn len(&self) -> usize {
        self.0.len()
    }
}

#[tokio::test]
async fn a_link_is_matched_to_its_implementation() -> jaxrs::Result<()> {
    let app = builder(NotesServer::new(store())).resource::<Lengths>();
    let lengths = Client::in_memory(app.build()?).target("/lengths");
    let link: Ref<WordsServer> = NotesServer::uri().words(0).rest();
    assert_eq!(
        lengths
            .post(Entity::serde(link))
            .await?
            .read::<usize>()
            .await?,
        2
    );
    Ok(())
}

#[tokio::test]
async fn the_document_needs_no_implementation_and_nothing_bound() -> jaxrs::Result<()> {
    let bearer = serde_json::json!({ "type": "http", "scheme": "bearer" });
    let openapi = OpenApi::new("Notes", "1").security_scheme("bearer", bearer);
    let outline = Application::builder().resource_instance(NotesServer::unimplemented());
    let outline = outline.build()?;
    let document = openapi.document(&outline);
    assert_eq!(
        document,
        openapi.document(&builder(NotesServer::new(store())).build()?)
    );
    assert_eq!(
        document["tags"],
        serde_json::json!([{ "name": "Notes", "description": "Short texts." }])
    );
    let find = &document["paths"]["/notes/{id}"]["get"];
    assert_eq!(find["summary"], "Finds one note.");
    assert_eq!(find["parameters"][1]["name"], "X-Tenant");
    assert!(document["paths"]["/notes/{id}/words/{at}"]["get"].is_object());

    let notes = NotesClient::new(Client::in_memory(outline).target("/"));
    assert_eq!(status(notes.find(0).await), 501);
    assert_eq!(status(notes.words(0).word(0).await), 501);
    Ok(())
}

#[test]
fn build_checks_an_implementation_as_it_does_a_resource() {
    let builder = Application::builder().resource_instance(NotesServer::unimplemented());
    let mistakes = builder
        .resource_instance(NotesServer::new(Fake))
        .build()
        .unwrap_err()
        .to_string();
    for expected in [
        "`Tenant::create`",
        "`Notes::clear`",
        "nothing is bound to inject into `region: Region`",
        "no registered provider carries the name binding `Audited`",
        "it has `#[roles_allowed]`, but nothing names the caller",
        "no request can tell it from `Notes::find`",
    ] {
        assert!(mistakes.contains(expected), "{expected} in {mistakes}");
    }
    let unbuilt = Application::builder()
        .resource::<NotesServer<Fake>>()
        .build();
    let help = "register it with `.resource_instance(NotesServer::new(..))`";
    assert!(unbuilt.unwrap_err().to_string().contains(help));
}
