use jaxrs::prelude::*;

mod model {
    #[derive(serde::Serialize)]
    pub struct Account;
}

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    async fn list(&self) -> Result<Vec<Account>, HttpError> {
        Ok(Vec::new())
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
