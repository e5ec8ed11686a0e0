use jaxrs::prelude::*;

struct Point;

#[derive(BeanParam)]
struct Area {
    #[query_param]
    centre: Option<Point>,
}

fn main() {}
