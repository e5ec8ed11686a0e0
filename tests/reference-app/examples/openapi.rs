//! Prints the application's OpenAPI document, for `scripts/check-openapi.sh`.

use jaxrs::BuildError;
use jaxrs::openapi::OpenApi;

fn main() -> Result<(), BuildError> {
    let app = reference_app::builder().build()?;
    println!("{:#}", OpenApi::new("Reference", "1.0").document(&app));
    Ok(())
}
