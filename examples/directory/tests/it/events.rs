use jaxrs::client::EventSource;
use serde_json::Value;

use crate::{Directory, TOKEN, named};

/// The next event, as `id type URI`.
pub(crate) async fn next(events: &mut EventSource) -> String {
    let event = events.event().await.unwrap().unwrap();
    let data: Value = serde_json::from_str(event.data()).unwrap();
    format!(
        "{} {} {}",
        event.id().unwrap(),
        event.name(),
        data["resource"].as_str().unwrap()
    )
}

#[tokio::test]
async fn the_feed_tells_of_each_later_change() {
    let directory = Directory::new().await;
    let user = directory.add("/users", "Ada").await;
    let mut events = directory.at("/events").events().await.unwrap();

    let department = directory.add("/departments", "Engines").await;
    directory.join(&department, &user).await;
    directory.at(&user).put(named("Augusta")).await.unwrap();
    directory
        .at(&department)
        .bearer_auth(TOKEN)
        .delete()
        .await
        .unwrap();

    assert_eq!(next(&mut events).await, format!("2 created {department}"));
    assert_eq!(next(&mut events).await, format!("3 updated {department}"));
    assert_eq!(next(&mut events).await, format!("4 updated {user}"));
    assert_eq!(next(&mut events).await, format!("5 deleted {department}"));
}

#[tokio::test]
async fn a_client_resumes_after_the_last_event_that_it_saw() {
    let directory = Directory::new().await;
    directory.add("/users", "Ada").await;
    let missed = directory.add("/users", "Bo").await;
    let mut events = directory
        .at("/events")
        .header("last-event-id", 1)
        .events()
        .await
        .unwrap();
    assert_eq!(next(&mut events).await, format!("2 created {missed}"));
}
