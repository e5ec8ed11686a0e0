use jaxrs::prelude::*;

struct Audit;

impl RequestFilter for Audit {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

fn main() {
    let _ = Application::builder().provider::<Audit>();
}
