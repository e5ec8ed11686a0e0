use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[post]
    async fn create(&self, _accounts: Option<Vec<Account>>) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
