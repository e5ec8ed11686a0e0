use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[put("{id}")]
    fn rename(&self, id: u64, name: String) -> String {
        format!("{id} {name}")
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
