#[jaxrs::api]
#[path("/notes")]
trait Notes<T> {
    #[get]
    async fn list(&self) -> Vec<T>;
}

fn main() {}
