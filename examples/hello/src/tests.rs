use jaxrs::client::Client;
use jaxrs::openapi::DocumentCheck;

use super::*;

#[tokio::test]
async fn it_lists_the_users() -> jaxrs::Result<()> {
    let app = Application::builder().resource::<Users>();
    let client = Client::in_memory(app.provider::<DocumentCheck>().build()?);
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
