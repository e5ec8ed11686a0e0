use jaxrs::body::StreamingOutput;
use jaxrs::prelude::*;
use serde_json::{Value, json};
use tokio::io::AsyncWriteExt;
use tokio::task::JoinSet;

use crate::{Caller, Database, error};

async fn titles(caller: &Caller, uri: &str) -> Value {
    let page = caller.get(uri).await;
    let articles = page["articles"].as_array().unwrap();
    let titles: Vec<_> = articles.iter().map(|article| &article["title"]).collect();
    json!([titles, page["articlesCount"]])
}

#[tokio::test]
async fn lists_filter_and_count_all_pages() {
    let db = Database::new().await;
    let api = db.start().await;
    let (ada, bo) = (api.register("ada").await, api.register("bo").await);
    let first = ada.publish("A", &["rust", "a, b", "rust"]).await;
    bo.publish("B", &["rust"]).await;
    ada.publish("C", &[]).await;
    bo.call(&format!("POST {first}/favorite")).await;
    bo.call("POST /profiles/ada/follow").await;

    for (uri, expected) in [
        ("/articles", json!([["C", "B", "A"], 3])),
        ("/articles?limit=1&offset=1", json!([["B"], 3])),
        ("/articles?tag=&author=", json!([["C", "B", "A"], 3])),
        ("/articles?offset=9", json!([[], 3])),
        ("/articles?tag=rust", json!([["B", "A"], 2])),
        ("/articles?tag=rust&author=ada", json!([["A"], 1])),
        ("/articles?favorited=bo", json!([["A"], 1])),
        ("/articles?favorited=nobody", json!([[], 0])),
        ("/articles/feed", json!([["C", "A"], 2])),
    ] {
        assert_eq!(titles(&bo, uri).await, expected, "{uri}");
    }
    assert_eq!(api.get("/tags").await, json!({"tags": ["rust", "a, b"]}));

    for (caller, is_bo) in [(&bo, true), (&ada, false), (&api, false)] {
        let article = &caller.get(&first).await["article"];
        assert_eq!(article["tagList"], json!(["a, b", "rust"]));
        assert_eq!(article["favoritesCount"], 1);
        assert_eq!(article["favorited"], is_bo);
        assert_eq!(article["author"]["following"], is_bo);
    }
}

#[tokio::test]
async fn the_slug_changes_with_the_title_and_never_clashes() {
    let db = Database::new().await;
    let ada = db.start().await.register("ada").await;
    let path = ada.publish("Feed", &["old"]).await;
    assert_ne!(ada.publish("Feed", &[]).await, path);
    let update = async |article| {
        let (_, body) = ada
            .send(&format!("PUT {path}"), json!({"article": article}))
            .await;
        format!("/articles/{}", body["article"]["slug"].as_str().unwrap())
    };

    assert_eq!(
        update(json!({"title": "Feed", "tagList": ["new"]})).await,
        path
    );
    assert_eq!(update(json!({"body": "more"})).await, path);
    let moved = update(json!({"title": "Größe & Maß"})).await;
    assert!(moved.starts_with("/articles/grosse-mass-"), "{moved}");
    assert_eq!(
        ada.call(&format!("GET {path}")).await,
        error(404, "article", "not found")
    );
    let article = &ada.get(&moved).await["article"];
    assert_eq!(
        (&article["body"], &article["tagList"]),
        (&json!("more"), &json!(["new"]))
    );
}

#[tokio::test]
async fn only_the_author_changes_or_deletes() {
    let db = Database::new().await;
    let api = db.start().await;
    let (ada, bo) = (api.register("ada").await, api.register("bo").await);
    let path = ada.publish("A", &["rust"]).await;
    let comment = json!({"comment": {"body": "Hm"}});
    let (status, comment) = bo.send(&format!("POST {path}/comments"), comment).await;
    assert_eq!(status, 201);

    let (delete, change) = (
        format!("DELETE {path}"),
        json!({"article": {"body": "mine"}}),
    );
    assert_eq!(
        bo.send(&format!("PUT {path}"), change).await,
        error(403, "article", "forbidden")
    );
    assert_eq!(bo.call(&delete).await, error(403, "article", "forbidden"));
    assert_eq!(
        api.call("DELETE /articles/unknown").await,
        error(401, "token", "is missing")
    );

    let delete_comment = format!("{delete}/comments/{}", comment["comment"]["id"]);
    assert_eq!(
        ada.call(&delete_comment).await,
        error(403, "comment", "forbidden")
    );
    let comments = api.get(&format!("{path}/comments")).await;
    assert_eq!(comments, json!({"comments": [comment["comment"]]}));
    assert_eq!(bo.call(&delete_comment).await.0, 204);
    assert_eq!(
        bo.call(&delete_comment).await,
        error(404, "comment", "not found")
    );

    assert_eq!(ada.call(&delete).await.0, 204);
    assert_eq!(api.get("/tags").await, json!({"tags": []}));
}

#[tokio::test]
async fn a_request_that_fails_after_its_method_stores_nothing() {
    #[provider]
    struct FailsLate;

    impl ResponseFilter for FailsLate {
        async fn filter(
            &self,
            _: &mut RequestContext,
            response: &mut Response,
        ) -> jaxrs::Result<()> {
            match response.status() {
                StatusCode::CREATED => Err("too late".into()),
                _ => Ok(()),
            }
        }
    }

    let db = Database::new().await;
    let ada = db.start().await.register("ada").await;
    let failing = Caller::anonymous(db.builder().await.provider::<FailsLate>());
    let failing = failing.with_token(ada.token.as_ref().unwrap());
    let article =
        json!({"title": "A", "description": "about", "body": "text", "tagList": ["rust"]});
    let reply = failing
        .send("POST /articles", json!({"article": article}))
        .await;
    assert_eq!(reply, error(500, "body", "Internal Server Error"));
    assert_eq!(titles(&ada, "/articles").await, json!([[], 0]));
}

#[tokio::test]
async fn nul_is_kept_or_refused_and_never_a_server_error() {
    let db = Database::new().await;
    let ada = db.start().await.register("ada").await;
    let reply = ada
        .send("PUT /user", json!({"user": {"bio": "a\0b"}}))
        .await;
    if db.url.starts_with("sqlite") {
        assert_eq!(reply.1["user"]["bio"], "a\0b");
    } else {
        assert_eq!(reply, error(422, "body", "can't contain the character NUL"));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn writers_that_read_first_wait_for_each_other() {
    let db = Database::new().await;
    let ada = db.start().await.register("ada").await;
    let comments = format!("{}/comments", ada.publish("A", &[]).await);
    let writers: JoinSet<_> = (0..12)
        .map(|_| {
            let (ada, request) = (ada.clone(), format!("POST {comments}"));
            async move {
                ada.send(&request, json!({"comment": {"body": "Hm"}}))
                    .await
                    .0
            }
        })
        .collect();
    assert_eq!(writers.join_all().await, [201; 12]);
    assert_eq!(
        ada.get(&comments).await["comments"]
            .as_array()
            .unwrap()
            .len(),
        12
    );
}

#[tokio::test]
async fn a_stalled_upload_holds_up_no_other_writer() {
    let db = Database::new().await;
    let ada = db.start().await.register("ada").await;
    let comments = format!("{}/comments", ada.publish("A", &[]).await);

    // The pipe holds one byte, so the first write ends only once the server is reading the body.
    let (mut upload, body) = tokio::io::duplex(1);
    let target = ada.target(&comments).content_type("application/json");
    let stalled = tokio::spawn(target.post(StreamingOutput::from_reader(body)));
    upload.write_all(br#"{"comment": "#).await.unwrap();

    ada.publish("B", &[]).await;
    upload.write_all(br#"{"body": "Late"}}"#).await.unwrap();
    drop(upload);
    assert_eq!(stalled.await.unwrap().unwrap().status(), 201);
}

#[tokio::test]
async fn a_broken_rule_is_reported_under_the_name_that_was_sent() {
    let db = Database::new().await;
    let ada = db.start().await.register("ada").await;
    let article =
        json!({"title": "A", "description": "about", "body": "text", "tagList": ["a", ""]});
    let reply = ada
        .send("POST /articles", json!({"article": article}))
        .await;
    assert_eq!(reply, error(422, "tagList[1]", "can't be blank"));
}
