use jaxrs::prelude::*;

#[provider(priority = "high")]
struct Audit;

impl RequestFilter for Audit {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

fn main() {}
