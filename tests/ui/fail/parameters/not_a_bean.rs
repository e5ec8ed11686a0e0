use jaxrs::prelude::*;

struct Paging {
    page: u32,
}

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[bean_param] _paging: Paging) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
