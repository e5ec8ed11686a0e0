use example_notes_server::application;

use super::*;

async fn output(notes: &NotesClient, command: &[&str]) -> jaxrs::Result<String> {
    let mut out = Vec::new();
    run(notes, command, &mut out).await?;
    Ok(String::from_utf8(out)?)
}

#[tokio::test]
async fn notes_are_added_found_and_commented_on() -> jaxrs::Result<()> {
    let client = Client::in_memory(application()?);
    let notes = NotesClient::new(client.target("/").header("X-Author", "ann"));
    let mut events = notes.watch().await?;
    assert_eq!(
        output(&notes, &["add", "buy milk"]).await?,
        "0. buy milk (ann)\n"
    );
    output(&notes, &["add", "call Bo"]).await?;
    output(&notes, &["comment", "1", "after six"]).await?;
    assert_eq!(
        output(&notes, &["list", "milk"]).await?,
        "0. buy milk (ann)\n"
    );
    assert_eq!(
        output(&notes, &["show", "1"]).await?,
        "1. call Bo (ann)\n  - after six\n"
    );
    assert_eq!(
        events.event().await?.unwrap().read::<Note>().await?.text,
        "buy milk"
    );

    let error = output(&notes, &["add", " "]).await.unwrap_err().to_string();
    assert!(error.contains("the text is empty"), "{error}");
    Ok(())
}

#[tokio::test]
async fn the_traits_document_is_the_servers() -> jaxrs::Result<()> {
    let app = application()?;
    let served = format!("{:#}\n", openapi().document(&app));
    let notes = NotesClient::new(Client::in_memory(app).target("/"));
    assert_eq!(output(&notes, &["openapi"]).await?, served);
    assert!(served.contains("/notes/{id}/comments"));
    Ok(())
}
