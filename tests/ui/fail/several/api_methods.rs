#[jaxrs::api]
#[path("/notes")]
trait Notes {
    const LIMIT: usize;

    #[post("new")]
    async fn new(&self);

    #[get("nested")]
    fn nested(&self) -> Vec<impl Notes>;

    #[get("verb")]
    fn with_verb(&self) -> impl Notes;

    #[get("items")]
    fn items(&self) -> impl futures_core::Stream;

    #[get("unmarked")]
    async fn unmarked(&self, limit: u32);

    #[get("{id}")]
    async fn by_id(&self, #[path_param] id: u64);

    #[get("{name}")]
    async fn by_name(&self, #[path_param] name: &str);
}

fn main() {}
