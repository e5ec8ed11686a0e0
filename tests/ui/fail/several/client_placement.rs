use jaxrs::client::ClientError;

#[jaxrs::client]
struct NoTrait;

#[jaxrs::client("/notes/{id}")]
trait PathInside {
    #[get]
    async fn show(&self, #[path_param] id: u8) -> Result<(), ClientError>;
}

#[jaxrs::client]
trait Generic<T> {
    #[get]
    async fn show(&self) -> Result<T, ClientError>;
}

fn main() {}
