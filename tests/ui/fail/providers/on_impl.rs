use jaxrs::prelude::*;

struct Audit;

#[provider]
impl RequestFilter for Audit {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

fn main() {}
