use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn count(&self) -> impl Future<Output = u32> {
        async { 7 }
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
