use jaxrs::prelude::*;

#[derive(BeanParam)]
struct Paging {
    #[query_param]
    page: u32,
    size: u32,
}

fn main() {}
