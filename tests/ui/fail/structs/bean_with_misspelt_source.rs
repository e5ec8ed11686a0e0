use jaxrs::prelude::*;

#[derive(BeanParam)]
struct Paging {
    #[querry_param]
    page: u32,
}

fn main() {}
