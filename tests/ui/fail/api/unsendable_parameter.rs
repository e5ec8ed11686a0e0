#[derive(serde::Deserialize)]
enum Order {
    Newest,
}

#[jaxrs::api]
#[path("/notes")]
trait Notes {
    #[get]
    async fn list(&self, #[query_param] order: Order) -> String;
}

fn list(notes: &NotesClient) {
    let _ = notes.list(Order::Newest);
}

fn main() {}
