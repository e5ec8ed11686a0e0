use jaxrs::client::ClientError;

#[jaxrs::client]
trait Notes {
    #[get]
    async fn unmarked(&self, limit: u32) -> Result<(), ClientError>;

    #[post]
    async fn two_bodies(&self, title: String, text: String) -> Result<(), ClientError>;

    #[post]
    #[consumes("application/json")]
    async fn form(&self, #[form_param] title: &str) -> Result<(), ClientError>;

    #[get]
    async fn default(&self, #[query_param(default = 20)] limit: u32) -> Result<(), ClientError>;

    #[get]
    async fn context(&self, #[context] uri: String) -> Result<(), ClientError>;

    #[get]
    async fn foreign(&self, #[query] limit: u32) -> Result<(), ClientError>;
}

fn main() {}
