#[jaxrs::api]
#[path("/notes")]
trait Notes {
    #[get]
    async fn list(&self) -> impl serde::Serialize;
}

fn main() {}
