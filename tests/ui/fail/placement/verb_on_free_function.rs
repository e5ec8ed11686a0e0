use jaxrs::prelude::*;

#[get("/users/{id}")]
async fn show(#[path_param] id: u64) -> String {
    id.to_string()
}

fn main() {}
