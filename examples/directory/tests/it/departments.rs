use serde_json::json;

use crate::{Directory, TOKEN, header, problem};

#[tokio::test]
async fn a_user_joins_by_uri_once() {
    let directory = Directory::new().await;
    let department = directory.add("/departments", "Engines").await;
    let (ada, bo) = (
        directory.add("/users", "Ada").await,
        directory.add("/users", "Bo").await,
    );
    for user in [&ada, "/users/2", &ada, " /users/1\n"] {
        assert_eq!(directory.join(&department, user).await.status(), 204);
    }
    assert_eq!(
        directory.read(&department).await,
        json!({ "name": "Engines", "members": [ada, bo] })
    );
    assert_eq!(directory.read("/departments").await, json!([department]));
}

#[tokio::test]
async fn a_uri_that_names_no_user_is_a_422() {
    let directory = Directory::new().await;
    let department = directory.add("/departments", "Engines").await;
    directory.add("/users", "Ada").await;
    for uri in [
        "/users/2",
        "/users",
        "users/1",
        &department,
        "http://elsewhere.test/users/1",
    ] {
        let (status, detail) = problem(directory.join(&department, uri).await).await;
        assert_eq!(status, 422, "{uri}");
        assert!(detail.contains(uri), "{detail}");
    }
    assert_eq!(directory.read(&department).await["members"], json!([]));
    assert_eq!(
        directory.join("/departments/2", "/users/1").await.status(),
        404
    );
}

#[tokio::test]
async fn the_tag_changes_as_members_come_and_go() {
    let directory = Directory::new().await;
    let (department, user) = (
        directory.add("/departments", "Engines").await,
        directory.add("/users", "Ada").await,
    );
    let tag = async || header(&directory.at(&department).get().await.unwrap(), "etag");

    let empty = tag().await;
    directory.join(&department, &user).await;
    let joined = tag().await;
    assert_ne!(joined, empty);

    directory
        .at(&user)
        .bearer_auth(TOKEN)
        .delete()
        .await
        .unwrap();
    assert_ne!(tag().await, joined);
    assert_eq!(directory.read(&department).await["members"], json!([]));
}
