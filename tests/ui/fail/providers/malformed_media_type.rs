use jaxrs::prelude::*;

#[provider]
#[produces("text/csv;qs=high")]
struct Csv;

impl MessageBodyWriter for Csv {
    type Entity = Vec<u32>;

    async fn write_to(&self, _: Vec<u32>, _: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(())
    }
}

fn main() {}
