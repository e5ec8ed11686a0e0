use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[path("{id}")]
    fn by_id(&self) -> Users {
        Users
    }

    #[path("{name}")]
    fn by_name(&self) -> Users {
        Users
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
