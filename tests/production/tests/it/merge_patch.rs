//! `Patch`, the field of a JSON merge patch.

use garde::Validate;
use jaxrs::Patch;
use jaxrs::client::Client;
use jaxrs::prelude::*;
use jaxrs::provider::Cbor;
use serde::{Deserialize, Serialize};
use serde_json::{from_value, json, to_value};

use crate::support::*;

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize, Validate)]
#[serde(default)]
struct UserPatch {
    #[serde(skip_serializing_if = "Patch::is_absent")]
    #[garde(length(chars, max = 3), contains("a"), inner(ascii))]
    name: Patch<String>,
    #[serde(skip_serializing_if = "Patch::is_absent")]
    #[garde(dive)]
    home: Patch<HomePatch>,
    #[garde(skip)]
    earlier_homes: Vec<HomePatch>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, Validate)]
struct HomePatch {
    #[serde(default, skip_serializing_if = "Patch::is_absent")]
    #[garde(range(min = 1))]
    floor: Patch<u8>,
}

#[jaxrs::path("/")]
struct Users;

#[resource]
impl Users {
    #[patch]
    #[consumes("application/merge-patch+json")]
    fn rename(&self, #[valid] patch: UserPatch) -> String {
        let mut name = Some("old".to_owned());
        patch.name.apply_to(&mut name);
        format!("{name:?}")
    }

    #[post]
    fn echo(&self, patch: UserPatch) -> UserPatch {
        patch
    }
}

fn app() -> Application {
    Application::builder()
        .resource::<Users>()
        .provider::<Cbor>()
        .build()
        .unwrap()
}

async fn patch(body: &'static str) -> Reply {
    let request = request("PATCH", "/").header("content-type", "application/merge-patch+json");
    call(&app(), request.body(body)).await
}

#[tokio::test]
async fn an_absent_member_leaves_the_field_and_null_clears_it() {
    assert_eq!(patch("{}").await.ok(), r#"Some("old")"#);
    assert_eq!(patch(r#"{"name":null}"#).await.ok(), "None");
    assert_eq!(patch(r#"{"name":"ada"}"#).await.ok(), r#"Some("ada")"#);
    assert_eq!(
        patch(r#"{"home":{"floor":"x"}}"#).await.problem(400)["field"],
        "home.floor"
    );
}

#[tokio::test]
async fn rules_hold_for_a_value_that_is_set() {
    for (body, field) in [
        (r#"{"name":"adam"}"#, "name"),
        (r#"{"name":"bob"}"#, "name"),
        (r#"{"name":"aé"}"#, "name"),
        (r#"{"home":{"floor":0}}"#, "home.floor"),
    ] {
        let problem = patch(body).await.problem(400);
        assert_eq!(problem["error_count"], 1);
        assert_eq!(problem["errors"][0]["field"], field);
    }
    patch(r#"{"name":null,"home":{"floor":null}}"#).await.ok();
}

#[tokio::test]
async fn an_array_is_not_read_as_the_fields_of_a_struct() {
    for body in ["[]", r#"["ada"]"#, r#"{"earlier_homes":[{}],"home":[2]}"#] {
        let problem = patch(body).await.problem(400);
        let detail = problem["detail"].as_str().unwrap();
        assert!(detail.contains("sequence, expected struct"), "{detail}");
    }
    patch(r#"{"earlier_homes":[[2]]}"#).await.ok();
}

#[tokio::test]
async fn options_and_415_name_the_patch_format() -> jaxrs::Result<()> {
    let target = Client::in_memory(app()).target("/");
    for (reply, status) in [
        (target.options().await?, 200),
        (target.patch("text").await?, 415),
    ] {
        assert_eq!(reply.status(), status);
        assert_eq!(
            reply.headers()["accept-patch"],
            "application/merge-patch+json"
        );
    }
    let post = target.content_type("image/png").post(vec![0]).await?;
    assert_eq!(post.status(), 415);
    assert!(!post.headers().contains_key("accept-patch"));
    Ok(())
}

#[test]
fn a_required_field_may_be_absent_but_not_null() {
    #[derive(Validate)]
    struct Rename(#[garde(required)] Patch<u8>);

    let is_valid = |patch| Rename(patch).validate().is_ok();
    assert_eq!(
        [Patch::Absent, Patch::Null, Patch::Value(1)].map(is_valid),
        [true, false, true]
    );
}

#[tokio::test]
async fn all_three_states_survive_the_client_and_the_server() -> jaxrs::Result<()> {
    let client = Client::builder()
        .provider::<Cbor>()
        .service(app().into_service());
    let client = client.base_uri("http://localhost/").build()?;
    for media_type in ["application/json", "application/cbor"] {
        for floor in [Patch::Absent, Patch::Null, Patch::Value(2)] {
            let home = Patch::Value(HomePatch { floor });
            let sent = UserPatch {
                name: Patch::Null,
                home,
                ..UserPatch::default()
            };
            let target = client
                .target("/")
                .content_type(media_type)
                .accept(media_type);
            let response = target.post(Entity::serde(sent.clone())).await?;
            assert_eq!(response.read::<UserPatch>().await?, sent);
        }
    }
    Ok(())
}

#[test]
fn a_flattened_patch_keeps_its_states() {
    #[derive(Deserialize)]
    struct Outer {
        #[serde(flatten)]
        home: HomePatch,
    }

    let floor = |json| from_value::<Outer>(json).unwrap().home.floor;
    assert_eq!(floor(json!({})), Patch::Absent);
    assert_eq!(floor(json!({ "floor": null })), Patch::Null);
    assert_eq!(floor(json!({ "floor": 2 })), Patch::Value(2));
}

#[test]
fn a_forgotten_attribute_never_turns_absent_into_null() {
    #[derive(Debug, Deserialize, Serialize)]
    struct Bare {
        name: Patch<String>,
    }

    let read = from_value::<Bare>(json!({})).unwrap_err();
    assert_eq!(
        read.to_string(),
        "missing field `name`; a `Patch` field needs `#[serde(default)]`"
    );
    let wrong = from_value::<Bare>(json!({"name": 7})).unwrap_err();
    assert!(!wrong.to_string().contains("default"), "{wrong}");
    let written = to_value(Bare {
        name: Patch::Absent,
    })
    .unwrap_err();
    assert!(written.to_string().contains("skip_serializing_if"));
}
