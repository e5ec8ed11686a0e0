use jaxrs::prelude::*;

struct Audit;

fn main() {
    let _ = Application::builder().register(Audit);
}
