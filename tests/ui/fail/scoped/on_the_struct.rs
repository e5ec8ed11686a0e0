#[jaxrs::request_scoped]
struct Tx;

fn main() {}
