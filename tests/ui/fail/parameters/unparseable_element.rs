use jaxrs::prelude::*;

struct Point(i32, i32);

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn near(&self, #[query_param] _along: Vec<Point>) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
