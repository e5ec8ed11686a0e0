#[jaxrs::api]
#[path("/notes")]
trait Notes {
    #[path("events")]
    fn events(&self) -> impl futures_core::Stream<Item = String>;
}

fn main() {}
