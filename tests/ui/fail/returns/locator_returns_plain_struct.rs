use jaxrs::prelude::*;

struct User;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[path("{id}")]
    async fn user(&self) -> Result<Option<User>, HttpError> {
        Ok(Some(User))
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
