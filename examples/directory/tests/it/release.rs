//! Tests with a database that release 0.1.0 wrote. `fixtures/README.md` lists the requests that
//! filled it.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::events::next;
use crate::{Directory, TOKEN, database_file, header, named};

const DATABASE: &[u8] = include_bytes!("../fixtures/release-0.1.0.db");

async fn open_a_copy() -> Directory {
    let folder = TempDir::new().unwrap();
    fs::write(database_file(&folder), DATABASE).unwrap();
    Directory::in_folder(folder, Some(TOKEN)).await
}

fn uris(list: &str, ids: &[u32]) -> Value {
    let uri = |id| format!("http://localhost/{list}/{id}");
    ids.iter().map(uri).collect()
}

async fn assert_holds(directory: &Directory, uri: &str, version: u32, body: Value) {
    let response = directory.at(uri).get().await.unwrap();
    assert_eq!(header(&response, "etag"), format!("\"{version}\""), "{uri}");
    assert_eq!(response.read::<Value>().await.unwrap(), body);
}

#[tokio::test]
async fn every_user_of_the_release_is_there() {
    let directory = open_a_copy().await;
    let users = [
        (1, "Ada Lovelace", 2),
        (2, "Zoë Müller", 1),
        (3, "李雷", 1),
        (4, "Ольга", 1),
        (5, "مريم", 1),
        (6, "=O’Neil, \"Bo\" <&> 🦀", 1),
    ];
    let mut all = Vec::new();
    for (id, name, version) in users {
        let user = json!({ "id": id, "name": name });
        assert_holds(&directory, &format!("/users/{id}"), version, user.clone()).await;
        all.push(user);
    }
    assert_eq!(directory.read("/users").await, json!(all));
}

#[tokio::test]
async fn every_department_of_the_release_has_its_members() {
    let directory = open_a_copy().await;
    let all = uris("departments", &[1, 2, 3]);
    assert_eq!(directory.read("/departments").await, all);
    for (id, name, version, members) in [
        (1, "Engines", 5, &[1, 2][..]),
        (2, "Études", 5, &[2, 3, 6]),
        (3, "研究開発", 1, &[]),
    ] {
        let body = json!({ "name": name, "members": uris("users", members) });
        assert_holds(&directory, &format!("/departments/{id}"), version, body).await;
    }
}

#[tokio::test]
async fn the_feed_replays_the_changes_of_the_release_and_goes_on() {
    let directory = open_a_copy().await;
    directory.add("/users", "Grace").await;
    let changes: [(&str, &str, &[u32]); 8] = [
        ("created", "users", &[1, 2, 3, 4, 5, 6, 7]),
        ("created", "departments", &[1, 2, 3, 4]),
        ("updated", "departments", &[1, 1, 1, 2, 2, 2, 4]),
        ("updated", "users", &[1]),
        ("updated", "departments", &[2, 1]),
        ("deleted", "users", &[7]),
        ("deleted", "departments", &[4]),
        ("created", "users", &[8]),
    ];
    let expected = changes.iter().flat_map(|(action, list, ids)| {
        ids.iter()
            .map(move |id| format!("{action} http://localhost/{list}/{id}"))
    });
    let feed = directory.at("/events").header("last-event-id", "0");
    let mut events = feed.events().await.unwrap();
    for (number, change) in (1..).zip(expected) {
        assert_eq!(next(&mut events).await, format!("{number} {change}"));
    }
}

#[tokio::test]
async fn writes_go_on_from_where_the_release_stopped() {
    let directory = open_a_copy().await;
    // The last user and department were deleted, and their URIs are not given out again.
    let user = directory.add("/users", "Grace").await;
    assert_eq!(user, "http://localhost/users/8");
    let department = directory.add("/departments", "Compilers").await;
    assert_eq!(department, "http://localhost/departments/5");

    let ada = directory.at("/users/1").header("if-match", "\"2\"");
    assert_eq!(ada.put(named("Augusta")).await.unwrap().status(), 200);

    assert_eq!(directory.join("/departments/1", &user).await.status(), 204);
    let leaver = directory.at("/users/2").bearer_auth(TOKEN);
    assert_eq!(leaver.delete().await.unwrap().status(), 204);
    let engines = json!({ "name": "Engines", "members": uris("users", &[1, 8]) });
    assert_holds(&directory, "/departments/1", 7, engines).await;
}
