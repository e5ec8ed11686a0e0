use jaxrs::prelude::*;

#[provider]
#[priority(100)]
struct Audit;

impl RequestFilter for Audit {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

fn main() {}
