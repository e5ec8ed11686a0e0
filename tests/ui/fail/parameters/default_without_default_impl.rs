use std::net::IpAddr;

use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(&self, #[query_param(default)] _from: IpAddr) {}
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
