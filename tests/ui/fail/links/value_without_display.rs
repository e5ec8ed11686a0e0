use jaxrs::prelude::*;

struct Id;

impl std::str::FromStr for Id {
    type Err = String;

    fn from_str(_: &str) -> Result<Self, String> {
        Ok(Id)
    }
}

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get("{id}")]
    fn show(&self, #[path_param("id")] _id: Id) {}
}

fn main() {
    let _ = Users::uri().show(Id);
}
