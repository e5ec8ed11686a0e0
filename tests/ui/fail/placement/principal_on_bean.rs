#[derive(jaxrs::BeanParam)]
#[principal]
struct Paging {
    #[query_param]
    size: u8,
}

fn main() {}
