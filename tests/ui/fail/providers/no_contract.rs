use jaxrs::prelude::*;

#[provider]
struct Audit;

fn main() {
    let _ = Application::builder().provider::<Audit>();
}
