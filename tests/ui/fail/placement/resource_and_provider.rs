use jaxrs::prelude::*;

#[jaxrs::path("/audit")]
#[provider]
struct Audit;

#[resource]
impl Audit {}

impl RequestFilter for Audit {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

fn main() {}
