use jaxrs::client::ClientError;

#[jaxrs::client]
trait Users {
    #[get]
    async fn list(&self, #[query_param(max = 99)] limit: u32) -> Result<(), ClientError>;
}

fn main() {}
