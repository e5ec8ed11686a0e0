trait Notes {}

struct Store;

#[jaxrs::api]
impl Notes for Store {}

fn main() {}
