use jaxrs::Bytes;
use jaxrs::prelude::*;

#[jaxrs::path("/hooks")]
struct Hooks;

#[resource]
impl Hooks {
    #[post]
    fn receive(&self, #[form_param] text: String, body: Bytes) -> usize {
        text.len() + body.len()
    }
}

fn main() {
    let _ = Application::builder().resource::<Hooks>();
}
