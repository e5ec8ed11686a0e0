#[jaxrs::path("/users")]
enum Users {
    All,
}

fn main() {}
