use jaxrs::client::Client;

use super::*;

#[tokio::test]
async fn it_lists_the_users() -> jaxrs::Result<()> {
    let client = Client::in_memory(Application::builder().resource::<Users>().build()?);
    assert_eq!(
        client
            .target("/users")
            .get()
            .await?
            .read::<String>()
            .await?,
        "user list"
    );
    assert_eq!(
        client.target("/groups").get().await?.status(),
        StatusCode::NOT_FOUND
    );
    Ok(())
}
