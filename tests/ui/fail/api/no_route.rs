#[jaxrs::api]
#[path("/notes")]
trait Notes {
    async fn list(&self) -> String;
}

fn main() {}
