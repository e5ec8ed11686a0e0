use jaxrs::prelude::*;

struct Path<T>(T);

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get("{id}")]
    fn show(&self, Path(_id): Path<u64>) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
