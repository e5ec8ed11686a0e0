use jaxrs::prelude::*;

#[jaxrs::path("/users/{id")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn show(&self, #[path_param] id: u64) -> String {
        id.to_string()
    }
}

fn main() {
    let _ = Users::uri(7).show();
}
