use jaxrs::prelude::*;

#[provider]
struct Audit {
    #[header_param]
    user_agent: String,
}

impl RequestFilter for Audit {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

fn main() {}
