use jaxrs::client::ClientError;

#[derive(serde::Serialize)]
struct Note;

#[jaxrs::client]
trait Notes {
    #[get]
    async fn infallible(&self) -> String;

    #[get]
    async fn other_error(&self) -> Result<String, std::fmt::Error>;

    #[get]
    async fn no_text(&self, #[query_param] like: Note) -> Result<(), ClientError>;

    #[get("{id}")]
    async fn optional_path(&self, #[path_param] id: Option<u8>) -> Result<(), ClientError>;

    #[post]
    async fn no_clone(&self, note: &Note) -> Result<(), ClientError>;

    #[path("drafts")]
    fn no_proxy(&self) -> String;
}

fn main() {}
