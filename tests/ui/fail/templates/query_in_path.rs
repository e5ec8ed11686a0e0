use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get("search?q={q}")]
    fn search(&self, #[query_param] q: &str) -> String {
        q.to_owned()
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
