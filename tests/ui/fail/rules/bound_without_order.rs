use jaxrs::prelude::*;

#[derive(serde::Deserialize)]
enum Order {
    Up,
}

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[query_param(min = "up")] _order: Order) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
