use jaxrs::client::Client;
use jaxrs::openapi::DocumentCheck;

use super::*;

fn client() -> jaxrs::Result<Client> {
    let api = api().provider::<DocumentCheck>().build()?;
    Ok(Client::builder().service(router(api)).build()?)
}

#[tokio::test]
async fn both_halves_share_the_state() -> jaxrs::Result<()> {
    let client = client()?;
    let note = Note {
        text: "buy milk".into(),
    };
    let created = client
        .target("/api/notes")
        .post(Entity::serde(note))
        .await?;
    assert_eq!(
        created.headers()["location"],
        "http://localhost/api/notes/0"
    );

    let shown: Note = client.target("/api/notes/0").get().await?.read().await?;
    assert_eq!(shown.text, "buy milk");
    assert_eq!(
        client
            .target("/stats")
            .get()
            .await?
            .read::<String>()
            .await?,
        "1 notes"
    );
    Ok(())
}

#[tokio::test]
async fn the_layer_covers_both_halves() -> jaxrs::Result<()> {
    for (path, status) in [("/", 200), ("/api/notes", 200), ("/api/notes/9", 404)] {
        let response = client()?.target(path).get().await?;
        assert_eq!(response.status(), status);
        assert_eq!(response.headers()["x-content-type-options"], "nosniff");
    }
    Ok(())
}
