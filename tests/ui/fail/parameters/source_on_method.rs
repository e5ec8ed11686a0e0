use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    #[query_param("limit")]
    fn list(&self, _limit: u32) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
