use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[post]
    #[consumes("text/csv;qs=0.5")]
    fn import(&self) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
