use jaxrs::Entity;
use serde_json::{Value, json};

use crate::{Database, PASSWORD, error};

fn credentials(email: &str, password: &str) -> Value {
    json!({"user": {"email": email, "password": password}})
}

#[tokio::test]
async fn logs_in_with_the_right_password_only() {
    let db = Database::new().await;
    let api = db.start().await;
    api.register("ada").await;

    let (_, body) = api
        .send(
            "POST /users/login",
            credentials("ADA@example.com", PASSWORD),
        )
        .await;
    let token = body["user"]["token"].as_str().unwrap();
    let user = json!({"email": "ada@example.com", "username": "ada", "bio": null, "image": null, "token": token});
    assert_eq!(
        api.with_token(token).get("/user").await,
        json!({"user": user})
    );

    for wrong in [
        credentials("ada@example.com", "wrong"),
        credentials("bo@example.com", PASSWORD),
    ] {
        let reply = api.send("POST /users/login", wrong.clone()).await;
        assert_eq!(reply, error(401, "credentials", "invalid"));
        let reply = api
            .client
            .target("/users/login")
            .post(Entity::serde(wrong))
            .await;
        assert_eq!(reply.unwrap().header("www-authenticate"), Some("Token"));
    }
}

#[tokio::test]
async fn refuses_a_token_that_is_missing_or_signed_with_another_key() {
    let (db, other) = (Database::new().await, Database::new().await);
    let api = db.start().await;
    api.register("ada").await;
    assert_eq!(
        api.call("GET /user").await,
        error(401, "token", "is missing")
    );

    let foreign = other.start().await.register("ada").await.token.unwrap();
    for token in [&foreign, "not.a.token"] {
        let reply = api.with_token(token).call("GET /user").await;
        assert_eq!(reply, error(401, "token", "is invalid"));
    }
}

#[tokio::test]
async fn names_each_field_that_is_wrong_or_taken() {
    let db = Database::new().await;
    let api = db.start().await;
    api.register("ada").await;
    let register = async |username, email, password| {
        let user = json!({"username": username, "email": email, "password": password});
        api.send("POST /users", json!({"user": user})).await
    };

    let taken = "has already been taken";
    assert_eq!(
        register("ada", "new@example.com", PASSWORD).await,
        error(409, "username", taken)
    );
    assert_eq!(
        register("email", "Ada@example.com", PASSWORD).await,
        error(409, "email", taken)
    );
    let errors = json!({
        "username": ["can't be blank"],
        "email": ["is invalid"],
        "password": ["length is lower than 8"],
    });
    assert_eq!(
        register(" ", "ada@", "short").await,
        (422, json!({"errors": errors}))
    );
}

#[tokio::test]
async fn an_update_changes_only_what_it_sends() {
    let db = Database::new().await;
    let api = db.start().await;
    let ada = api.register("ada").await;
    let update = async |user| ada.send("PUT /user", json!({"user": user})).await;

    update(json!({"bio": "Counts", "image": "ada.png"})).await;
    let (_, body) = update(json!({"image": null, "password": "another one"})).await;
    assert_eq!(body["user"]["bio"], "Counts");
    assert_eq!(body["user"]["image"], Value::Null);
    assert_eq!(
        update(json!({"bio": ""})).await.1["user"]["bio"],
        Value::Null
    );
    assert_eq!(
        update(json!({"email": null})).await,
        error(422, "email", "not set")
    );

    for (field, value) in [("bio", "a".repeat(2001)), ("email", "é@example.com".into())] {
        let (status, body) = update(json!({field: value})).await;
        assert_eq!((status, body["errors"][field].is_array()), (422, true));
    }

    for (password, status) in [(PASSWORD, 401), ("another one", 200)] {
        let reply = api
            .send(
                "POST /users/login",
                credentials("ada@example.com", password),
            )
            .await;
        assert_eq!(reply.0, status);
    }
}

#[tokio::test]
async fn following_is_seen_by_the_follower_alone() {
    let db = Database::new().await;
    let api = db.start().await;
    let (ada, bo) = (api.register("ada").await, api.register("bo").await);

    for _ in 0..2 {
        let profile = json!({"username": "bo", "bio": null, "image": null, "following": true});
        assert_eq!(
            ada.call("POST /profiles/bo/follow").await,
            (200, json!({"profile": profile}))
        );
    }
    for other in [&api, &bo] {
        assert_eq!(
            other.get("/profiles/bo").await["profile"]["following"],
            false
        );
    }
    let (_, body) = ada.call("DELETE /profiles/bo/follow").await;
    assert_eq!(body["profile"]["following"], false);
    assert_eq!(
        ada.call("POST /profiles/cy/follow").await,
        error(404, "profile", "not found")
    );
}
