use jaxrs::prelude::*;

#[provider]
struct Caching;

impl DynamicFeature for Caching {
    fn configure(&self, _: &mut FeatureContext<'_>) {}
}

fn main() {
    let _ = Application::builder().feature(Caching);
}
