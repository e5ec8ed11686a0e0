use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn count(&self) -> u32 {
        let count = ;
        count
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
