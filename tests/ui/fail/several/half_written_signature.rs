use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn count(&self, #[query_param] limit) -> u32 {
        7
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
