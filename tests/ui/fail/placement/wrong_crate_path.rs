use jaxrs::prelude::*;

struct User;

#[resource(crate = rest)]
impl User {
    #[get]
    fn show(&self) -> u32 {
        7
    }
}

fn main() {}
