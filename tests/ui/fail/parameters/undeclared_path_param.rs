use jaxrs::prelude::*;

#[jaxrs::path("/shops/{shop}/users")]
struct Users;

#[resource]
impl Users {
    #[get("{id}")]
    fn show(&self, #[path_param] user_id: u64) -> String {
        user_id.to_string()
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
