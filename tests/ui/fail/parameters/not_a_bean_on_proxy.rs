use jaxrs::client::ClientError;

struct Page;

#[jaxrs::client]
trait Notes {
    #[get]
    async fn list(&self, #[bean_param] page: Page) -> Result<(), ClientError>;
}

fn main() {}
