use jaxrs::client::ClientError;

#[jaxrs::client]
trait Notes {
    async fn no_verb(&self) -> Result<(), ClientError>;

    #[get]
    fn not_async(&self) -> Result<(), ClientError>;

    #[path("drafts")]
    async fn only_a_path(&self) -> Result<(), ClientError>;

    #[get]
    async fn no_receiver() -> Result<(), ClientError>;

    #[get]
    async fn with_body(&self) -> Result<(), ClientError> {
        Ok(())
    }

    #[get]
    async fn lends(&self) -> Result<&str, ClientError>;

    #[get]
    async fn opaque(&self) -> Result<impl Iterator<Item = u8>, ClientError>;

    #[delete]
    #[roles_allowed("admin")]
    async fn guarded(&self) -> Result<(), ClientError>;
}

fn main() {}
