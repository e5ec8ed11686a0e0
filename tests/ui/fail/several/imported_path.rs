use jaxrs::path;

#[path("/users")]
struct Users;

#[jaxrs::resource]
impl Users {}

fn main() {}
