use jaxrs::prelude::*;

#[jaxrs::path("/users")]
struct Users;

#[resource]
impl Users {
    #[get]
    fn list(
        &self,
        #[cfg(test)]
        #[query_param]
        _debug: bool,
    ) {
    }
}

fn main() {
    let _ = Application::builder().resource::<Users>();
}
