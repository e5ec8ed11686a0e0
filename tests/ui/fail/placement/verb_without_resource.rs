use jaxrs::prelude::*;

struct Users;

impl Users {
    #[get]
    #[path("{id}")]
    #[produces("text/plain")]
    fn show(&self, #[path_param] id: u64) -> String {
        id.to_string()
    }
}

fn main() {}
