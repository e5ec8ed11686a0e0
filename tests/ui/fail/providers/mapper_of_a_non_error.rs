use jaxrs::prelude::*;

struct Missing;

#[provider]
struct NotFound;

impl ErrorMapper for NotFound {
    type Error = Missing;

    async fn to_response(&self, _: &Missing, _: &RequestContext) -> jaxrs::Result<Response> {
        Ok(Response::new(StatusCode::NOT_FOUND))
    }
}

fn main() {}
