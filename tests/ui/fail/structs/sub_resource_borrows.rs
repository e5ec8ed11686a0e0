use jaxrs::prelude::*;

struct User<'a> {
    name: &'a str,
}

#[resource]
impl User<'_> {
    #[get]
    fn name(&self) -> String {
        self.name.to_owned()
    }
}

fn main() {}
