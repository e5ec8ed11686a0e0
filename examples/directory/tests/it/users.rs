use futures_util::future::join_all;
use jaxrs::Entity;
use serde_json::{Value, json};

use crate::{Directory, header, named, problem};

async fn text(directory: &Directory, uri: &str, accept: &str) -> String {
    let response = directory.at(uri).accept(accept).get().await.unwrap();
    assert_eq!(response.media_type().unwrap().essence(), accept);
    response.read().await.unwrap()
}

#[tokio::test]
async fn a_name_is_kept_exactly_as_it_was_sent() {
    let directory = Directory::new().await;
    let longest = "語".repeat(200);
    for name in [
        "Ada",
        " padded ",
        "Zoe\u{308}",
        "محمد",
        "👩‍🔬",
        "O'Neil; --",
        "007",
        &longest,
    ] {
        let user = directory.add("/users", name).await;
        assert!(user.starts_with("http://localhost/users/"), "{user}");
        assert_eq!(directory.read(&user).await["name"], name);
    }
}

#[tokio::test]
async fn json_reads_alike_however_it_was_saved() {
    let directory = Directory::new().await;
    let json = "\u{FEFF}{\"name\": \"Zoë\"}\r\n";
    let utf16: Vec<u8> = json.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy = b"{\"name\": \"Zo\xEB\"}".to_vec();
    let post = async |body: Vec<u8>, media_type: &str| {
        let users = directory.at("/users").content_type(media_type);
        users.post(body).await.unwrap()
    };
    for (body, media_type) in [
        (json.into(), "application/json"),
        (utf16, "application/json"),
        (legacy.clone(), "application/json; charset=windows-1252"),
    ] {
        let user: Value = post(body, media_type).await.read().await.unwrap();
        assert_eq!(user["name"], "Zoë");
    }
    for (body, cause) in [(legacy, "charset"), (b"// saved\n{}".to_vec(), "comments")] {
        let (status, detail) = problem(post(body, "application/json").await).await;
        assert_eq!(status, 400);
        assert!(detail.contains(cause), "{detail}");
    }
}

#[tokio::test]
async fn a_bad_name_is_a_400_that_says_why() {
    let directory = Directory::new().await;
    let (user, long) = (directory.add("/users", "Ada").await, "x".repeat(201));
    for (name, cause) in [
        ("", "blank"),
        (" \u{3000}", "blank"),
        ("a\0b", "U+0000"),
        (&long, "200"),
    ] {
        let created = directory.at("/users").post(named(name)).await;
        let renamed = directory.at(&user).put(named(name)).await;
        for response in [created, renamed] {
            let (status, detail) = problem(response.unwrap()).await;
            assert_eq!(status, 400);
            assert!(
                detail.contains("`name`") && detail.contains(cause),
                "{detail}"
            );
        }
    }
    let mistyped = directory
        .at("/users")
        .post(Entity::serde(json!({ "name": 7 })))
        .await;
    assert_eq!(mistyped.unwrap().status(), 400);
    assert_eq!(
        directory.read("/users").await,
        json!([{ "id": 1, "name": "Ada" }])
    );
}

#[tokio::test]
async fn the_list_comes_as_json_xml_or_csv() {
    let directory = Directory::new().await;
    directory.add("/users", "<Ada>, \"A\"").await;
    assert_eq!(
        directory.read("/users").await,
        json!([{ "id": 1, "name": "<Ada>, \"A\"" }])
    );
    assert_eq!(
        text(&directory, "/users", "application/xml").await,
        "<items><item><id>1</id><name>&lt;Ada&gt;, \"A\"</name></item></items>"
    );
    assert_eq!(
        text(&directory, "/users", "text/csv").await,
        "id,name\r\n1,\"<Ada>, \"\"A\"\"\"\r\n"
    );
}

#[tokio::test]
async fn a_formula_stays_text_in_a_spreadsheet() {
    let directory = Directory::new().await;
    for name in ["=1+1", " @A1", "-2", "1+1"] {
        directory.add("/users", name).await;
    }
    for uri in ["/users", "/users/export"] {
        let csv = text(&directory, uri, "text/csv").await;
        assert_eq!(csv, "id,name\r\n1,'=1+1\r\n2,' @A1\r\n3,'-2\r\n4,1+1\r\n");
    }
    assert_eq!(directory.read("/users/1").await["name"], "=1+1");
}

#[tokio::test]
async fn links_lead_through_the_pages() {
    let directory = Directory::new().await;
    for name in ["a", "b", "c", "d"] {
        directory.add("/users", name).await;
    }
    let first = directory.at("/users?limit=2").get().await.unwrap();
    assert_eq!(first.link("prev"), None);
    let second = directory
        .at(first.link("next").unwrap().as_str())
        .get()
        .await
        .unwrap();
    assert_eq!(second.link("next"), None);
    assert_eq!(
        second.link("prev").unwrap().as_str(),
        "http://localhost/users?limit=2&offset=0"
    );
    assert_eq!(
        second.read::<Value>().await.unwrap(),
        json!([{ "id": 3, "name": "c" }, { "id": 4, "name": "d" }])
    );
    for query in ["limit=0", "limit=1001", "limit=many", "offset=-1"] {
        let response = directory
            .at(&format!("/users?{query}"))
            .get()
            .await
            .unwrap();
        assert_eq!(response.status(), 400, "{query}");
    }
}

#[tokio::test]
async fn the_export_goes_past_a_batch() {
    let (directory, mut expected) = (Directory::new().await, "id,name\r\n".to_owned());
    for id in 1..=501 {
        directory
            .add("/users", "a name that helps to overflow the buffer")
            .await;
        expected += &format!("{id},a name that helps to overflow the buffer\r\n");
    }
    assert_eq!(
        text(&directory, "/users/export", "text/csv").await,
        expected
    );
}

#[tokio::test]
async fn a_put_needs_no_tag_but_a_stale_one_is_refused() {
    let directory = Directory::new().await;
    for list in ["/users", "/departments"] {
        let uri = directory.add(list, "first").await;
        let first = header(&directory.at(&uri).get().await.unwrap(), "etag");
        let cached = directory.at(&uri).header("if-none-match", &first);
        assert_eq!(cached.get().await.unwrap().status(), 304);

        let second = header(
            &directory.at(&uri).put(named("second")).await.unwrap(),
            "etag",
        );
        assert_eq!(cached.get().await.unwrap().status(), 200);
        let stale = directory
            .at(&uri)
            .header("if-match", &first)
            .put(named("lost"))
            .await;
        assert_eq!(stale.unwrap().status(), 412);
        assert_eq!(directory.read(&uri).await["name"], "second");

        let fresh = directory
            .at(&uri)
            .header("if-match", &second)
            .put(named("third"))
            .await;
        assert_eq!(
            fresh.unwrap().read::<Value>().await.unwrap()["name"],
            "third"
        );
    }
}

#[tokio::test]
async fn of_racing_puts_with_one_tag_only_one_wins() {
    let directory = Directory::new().await;
    let user = directory.add("/users", "Ada").await;
    let tag = header(&directory.at(&user).get().await.unwrap(), "etag");
    let target = directory.at(&user).header("if-match", tag);
    let responses = join_all((0..8).map(|n| target.put(named(&n.to_string())))).await;
    let mut statuses: Vec<u16> = responses
        .into_iter()
        .map(|one| one.unwrap().status().into())
        .collect();
    statuses.sort_unstable();
    assert_eq!(statuses, [200, 412, 412, 412, 412, 412, 412, 412]);
}

#[tokio::test]
async fn an_unknown_user_is_a_404() {
    let directory = Directory::new().await;
    for uri in ["/users/1", "/users/ada", "/users/99999999999999999999"] {
        assert_eq!(
            directory.at(uri).get().await.unwrap().status(),
            404,
            "{uri}"
        );
    }
}
