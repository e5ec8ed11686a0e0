#[jaxrs::api]
#[path("/notes")]
trait Notes {
    type Error;

    #[get]
    async fn list(&self) -> Result<String, Self::Error>;
}

fn main() {}
