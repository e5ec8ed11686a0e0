#[jaxrs::api]
#[path("/notes")]
trait Notes {
    #[get("{id}")]
    async fn find(&self, #[path_param] number: u64) -> String;
}

fn main() {}
