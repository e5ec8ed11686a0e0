use jaxrs::client::ClientError;

#[jaxrs::client]
#[timeout(std::time::Duration::from_secs(2))]
trait Notes {
    #[get]
    async fn mine(&self, #[principal] user: &str) -> Result<(), ClientError>;

    #[get("slow")]
    #[timeout(std::time::Duration::from_secs(2))]
    async fn slow(&self) -> Result<(), ClientError>;

    #[post]
    #[run_to_completion]
    async fn pay(&self) -> Result<(), ClientError>;
}

fn main() {}
