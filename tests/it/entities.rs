//! Negotiation, and the formats that come with jaxrs.

use jaxrs::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::support::{call, get, post};

const JSON: &str = "application/json";
const FORM: &str = "application/x-www-form-urlencoded";

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Pet {
    name: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    weights: Vec<u32>,
}

fn rex() -> Pet {
    Pet {
        name: "Réx".into(),
        weights: vec![3, 4],
    }
}

#[jaxrs::path("/")]
struct Pets;

#[resource]
impl Pets {
    #[get("json-only")]
    #[produces("application/json")]
    fn json_only(&self) -> Pet {
        rex()
    }

    #[get("preferred")]
    #[produces("application/xml;qs=0.5", "application/json")]
    fn preferred(&self) -> &'static str {
        "either"
    }

    #[get("pet")]
    fn pet(&self) -> Pet {
        rex()
    }

    #[get("pets")]
    fn pets(&self) -> Vec<Pet> {
        vec![rex(), rex()]
    }

    #[post("pet")]
    fn echo(&self, pet: Pet) -> Pet {
        pet
    }

    #[post("pets")]
    fn count(&self, pets: Vec<Pet>) -> usize {
        pets.len()
    }

    #[post("maybe")]
    fn maybe(&self, pet: Option<Pet>) -> bool {
        pet.is_some()
    }

    #[post("pet-form")]
    #[consumes("application/x-www-form-urlencoded")]
    fn pet_form(&self, pet: Pet) -> Pet {
        pet
    }

    #[post("text")]
    fn text(&self, text: String) -> String {
        format!("<{text}>")
    }

    #[post("field")]
    fn field(&self, #[form_param] name: String) -> String {
        name
    }

    #[get("bytes")]
    fn bytes(&self) -> Vec<u8> {
        vec![0, 255]
    }

    #[get("missing")]
    fn missing(&self) -> Option<Pet> {
        None
    }
}

fn app() -> Application {
    Application::builder().resource::<Pets>().build().unwrap()
}

#[tokio::test]
async fn old_javas_accept_header_is_understood() {
    let accept = "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2";
    let reply = get("/json-only").header("accept", accept).on(&app()).await;
    assert_eq!(
        (reply.status, reply.header("content-type").as_str()),
        (200, JSON)
    );
}

#[tokio::test]
async fn the_servers_preference_settles_a_tie() {
    let app = app();
    for accept in ["*/*", "application/*;q=0.4"] {
        let reply = get("/preferred").header("accept", accept).on(&app).await;
        assert_eq!(reply.header("content-type"), JSON, "{accept}");
    }
    assert_eq!(
        get("/preferred").on(&app).await.header("content-type"),
        JSON
    );
    let reply = get("/preferred")
        .header("accept", "application/xml;q=0.9")
        .on(&app)
        .await;
    assert_eq!(reply.header("content-type"), "application/xml");
    assert_eq!(reply.header("vary"), "Accept");
}

#[tokio::test]
async fn media_types_are_not_compared_as_strings() {
    let app = app();
    assert_eq!(
        post("/pet", "Application/JSON", r#"{"name":"a"}"#)
            .on(&app)
            .await
            .ok(),
        r#"{"name":"a"}"#
    );
    assert_eq!(
        post("/field", &format!("{FORM}; charset=UTF-8"), "name=a")
            .on(&app)
            .await
            .ok(),
        "a"
    );
}

#[tokio::test]
async fn charsets_and_byte_order_marks() {
    let app = app();
    assert_eq!(
        post("/text", "text/plain;charset=ISO-8859-1", b"\xE9")
            .on(&app)
            .await
            .ok(),
        "<é>"
    );
    assert_eq!(
        post("/field", &format!("{FORM};charset=ISO-8859-1"), "name=%E9")
            .on(&app)
            .await
            .ok(),
        "é"
    );
    assert_eq!(post("/text", "text/plain", "é").on(&app).await.ok(), "<é>");
    assert_eq!(
        post("/pet", JSON, "\u{FEFF}{\"name\":\"é\"}")
            .on(&app)
            .await
            .ok(),
        r#"{"name":"é"}"#
    );
}

#[tokio::test]
async fn empty_and_broken_bodies_are_the_clients_fault() {
    let app = app();
    post("/pet", JSON, "")
        .on(&app)
        .await
        .assert_problem(400, "empty");
    post("/pet", JSON, "<a/>")
        .on(&app)
        .await
        .assert_problem(400, "not valid JSON");
    assert_eq!(post("/text", JSON, "").on(&app).await.ok(), "<>");
}

#[tokio::test]
async fn json_reads_alike_however_it_was_saved() {
    let (app, clean) = (app(), r#"{"name":"Zoë"}"#);
    let utf_16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let marked = format!("\u{FEFF}{clean}");
    for (media_type, body) in [
        (JSON, utf_16(&marked, u16::to_le_bytes)),
        (JSON, utf_16(&marked, u16::to_be_bytes)),
        (JSON, utf_16(clean, u16::to_le_bytes)),
        (JSON, format!("{clean}\r\n").into_bytes()),
        (
            "application/json;charset=ISO-8859-1",
            b"{\"name\":\"Zo\xEB\"}".to_vec(),
        ),
        ("application/vnd.pet+json", clean.into()),
    ] {
        assert_eq!(
            post("/pet", media_type, &body).on(&app).await.ok(),
            clean,
            "{body:?}"
        );
    }
    post("/pet", JSON, b"{\"name\":\"Zo\xEB\"}")
        .on(&app)
        .await
        .assert_problem(400, "UTF-8");
    post("/pet", "application/json;charset=klingon", clean)
        .on(&app)
        .await
        .assert_problem(415, "klingon");
}

#[tokio::test]
async fn a_value_that_does_not_fit_is_named_by_its_field() {
    let app = app();
    let reply = post(
        "/pets",
        JSON,
        r#"[{"name":"a"},{"name":"b","weights":[1,"heavy"]}]"#,
    )
    .on(&app)
    .await;
    reply.assert_problem(400, "`[1].weights[1]`");
    assert_eq!(reply.json()["field"], "[1].weights[1]");
    post("/pet", JSON, "{}")
        .on(&app)
        .await
        .assert_problem(400, "missing field `name`");
    post("/pet", JSON, r#"{"name":"a"} x"#)
        .on(&app)
        .await
        .assert_problem(400, "trailing");
}

#[tokio::test]
async fn malformed_headers_are_named() {
    let app = app();
    get("/pet")
        .header("accept", "text/html;q=high")
        .on(&app)
        .await
        .assert_problem(400, "Accept");
    post("/pet", "json", "{}")
        .on(&app)
        .await
        .assert_problem(400, "Content-Type");
    get("/pet")
        .header("accept", b"\xFF/\xFE")
        .on(&app)
        .await
        .assert_problem(400, "Accept");
}

#[tokio::test]
async fn refusals_say_what_would_have_worked() {
    let app = app();
    get("/pet")
        .header("accept", "image/png")
        .on(&app)
        .await
        .assert_problem(406, JSON);
    post("/pet", "image/png", "x")
        .on(&app)
        .await
        .assert_problem(415, JSON);
    post("/pet", JSON, "{}")
        .without("content-type")
        .on(&app)
        .await
        .assert_problem(415, "no Content-Type");
    call("PUT", "/pet")
        .on(&app)
        .await
        .assert_problem(405, "GET, HEAD, OPTIONS, POST");
    get("/missing")
        .on(&app)
        .await
        .assert_problem(404, "does not exist");
}

#[tokio::test]
async fn undeclared_types_have_safe_defaults() {
    let app = app();
    let browser = "text/html,application/xhtml+xml,*/*;q=0.8";
    let text = post("/text", "text/plain", "b")
        .header("accept", browser)
        .on(&app)
        .await;
    assert_eq!(text.header("content-type"), "text/plain; charset=utf-8");
    assert_eq!(
        post("/text", "text/plain", "b")
            .header("accept", "text/html")
            .on(&app)
            .await
            .status,
        406
    );
    assert_eq!(
        get("/bytes").on(&app).await.header("content-type"),
        "application/octet-stream"
    );
    let pet = get("/pet").header("accept", browser).on(&app).await;
    assert_eq!(
        (
            pet.header("content-type").as_str(),
            pet.header("vary").as_str()
        ),
        (JSON, "")
    );
}

#[tokio::test]
async fn a_struct_is_read_from_a_form_only_where_that_is_declared() {
    let (app, form) = (app(), "name=R%C3%A9x&weights=3&weights=4");
    assert_eq!(post("/pet", FORM, form).on(&app).await.status, 415);
    assert_eq!(
        post("/pet-form", FORM, form).on(&app).await.json(),
        json!(rex())
    );
    post("/pet-form", FORM, "name=a&weights=x")
        .on(&app)
        .await
        .assert_problem(400, "weights");
}

#[tokio::test]
async fn an_optional_entity_may_be_left_out() {
    let app = app();
    assert_eq!(call("POST", "/maybe").on(&app).await.ok(), "false");
    assert_eq!(
        post("/maybe", JSON, r#"{"name":"a"}"#).on(&app).await.ok(),
        "true"
    );
}

#[cfg(feature = "xml")]
#[tokio::test]
async fn xml_serves_every_serde_type_once_it_is_registered() {
    const XML: &str = "application/xml";
    assert_eq!(
        get("/pet").header("accept", XML).on(&app()).await.status,
        406
    );

    let app = Application::builder()
        .resource::<Pets>()
        .provider::<jaxrs::provider::Xml>()
        .build()
        .unwrap();
    let one = "<Pet><name>Réx</name><weights>3</weights><weights>4</weights></Pet>";
    let two = format!("<items>{one}{one}</items>").replace("Pet>", "item>");
    assert_eq!(get("/pet").header("accept", XML).on(&app).await.ok(), one);
    assert_eq!(get("/pets").header("accept", XML).on(&app).await.ok(), two);
    assert_eq!(get("/pet").on(&app).await.header("content-type"), JSON);
    assert_eq!(post("/pet", XML, one).on(&app).await.json(), json!(rex()));
    assert_eq!(post("/pets", XML, two).on(&app).await.ok(), "2");
    let latin = b"<?xml version='1.0' encoding='ISO-8859-1'?><Pet><name>\xE9</name></Pet>";
    assert_eq!(
        post("/pet", XML, latin).on(&app).await.json(),
        json!({"name": "é"})
    );
    post("/pet", XML, "<Pet><name>")
        .on(&app)
        .await
        .assert_problem(400, "not closed");
    post("/pet", XML, "<!DOCTYPE a><Pet/>")
        .on(&app)
        .await
        .assert_problem(400, "DOCTYPE");
}

#[cfg(feature = "cbor")]
#[tokio::test]
async fn cbor_serves_every_serde_type_once_it_is_registered() {
    const CBOR: &str = "application/cbor";
    let app = Application::builder()
        .resource::<Pets>()
        .provider::<jaxrs::provider::Cbor>()
        .build()
        .unwrap();
    let encoded = b"\xA2\x64name\x64R\xC3\xA9x\x67weights\x82\x03\x04";
    assert_eq!(
        get("/pet").header("accept", CBOR).on(&app).await.body,
        &encoded[..]
    );
    assert_eq!(
        post("/pet", CBOR, encoded).on(&app).await.json(),
        json!(rex())
    );
    post("/pet", CBOR, &encoded[..9])
        .on(&app)
        .await
        .assert_problem(400, "CBOR");
}

#[tokio::test]
async fn form_parameters_come_from_multipart_only_where_that_is_asked_for() {
    let body = "--b\r\nContent-Disposition: form-data; name=name\r\n\r\na\r\n--b--\r\n";
    post("/field", "multipart/form-data; boundary=b", body)
        .on(&app())
        .await
        .assert_problem(415, FORM);
}
