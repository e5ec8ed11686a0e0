type Answer = Result<String, jaxrs::HttpError>;

#[jaxrs::api]
#[path("/notes")]
trait Notes {
    #[get]
    async fn list(&self) -> Answer;
}

fn main() {}
