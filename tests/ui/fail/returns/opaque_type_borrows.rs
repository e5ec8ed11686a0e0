use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn echo(&self, #[query_param] text: &str) -> impl serde::Serialize {
        text
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
