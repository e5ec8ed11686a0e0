use jaxrs::prelude::*;

#[derive(serde::Serialize)]
struct Missing;

type Outcome<T> = Result<T, Missing>;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self) -> Outcome<u32> {
        Err(Missing)
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
