use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get("{id}")]
    fn show(&self, #[path_param] id: u64) -> String {
        id.to_string()
    }
}

fn main() {
    let _ = Users::uri().show("seven");
}
