use jaxrs::prelude::*;

struct Audit;

fn main() {
    let _ = Application::builder().provider_instance(Audit);
}
