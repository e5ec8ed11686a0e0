use jaxrs::prelude::*;

#[provider(priorty = 100)]
struct Audit;

impl RequestFilter for Audit {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

fn main() {}
