use jaxrs::prelude::*;

#[jaxrs::path("/$name")]
pub struct Records {
    #[inject]
    last_id: u64,
}

#[resource]
impl Records {
    #[get]
    async fn list(&self, #[query_param] limit: Option<u64>) -> Vec<Record> {
        $edit
        (0..limit.unwrap_or(self.last_id)).map(record).collect()
    }

    #[post]
    async fn create(&self, new: Record) -> Response<Record> {
        Response::new(StatusCode::CREATED).entity(Record { id: self.last_id + 1, ..new })
    }

    #[get("{id}")]
    async fn show(&self, #[path_param] id: u64) -> Option<Record> {
        (id <= self.last_id).then(|| record(id))
    }

    #[put("{id}")]
    async fn replace(&self, #[path_param] id: u64, new: Record) -> Option<Record> {
        (id <= self.last_id).then_some(Record { id, ..new })
    }

    #[delete("{id}")]
    async fn remove(&self, #[path_param] id: u64) -> StatusCode {
        if id <= self.last_id { StatusCode::NO_CONTENT } else { StatusCode::NOT_FOUND }
    }
}
