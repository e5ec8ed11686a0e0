trait Comments {}

#[jaxrs::api]
#[path("/notes")]
trait Notes {
    #[path("comments")]
    fn comments(&self) -> impl Comments;
}

fn main() {}
