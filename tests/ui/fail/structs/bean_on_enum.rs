use jaxrs::prelude::*;

#[derive(BeanParam)]
enum Order {
    Ascending,
    Descending,
}

fn main() {}
