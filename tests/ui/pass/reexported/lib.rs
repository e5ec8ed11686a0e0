//! Every macro, in a crate that reaches jaxrs only through another's re-export.

// `cargo package --workspace` builds each package alone, and this one leans on its neighbour.
#![cfg(test)]
#![warn(clippy::pedantic)]

use ui_edition_2024::framework::{self, prelude::*};

/// A root.
#[framework::path("/users", crate = framework)]
#[derive(Debug)]
pub struct Users;

#[resource(crate = framework)]
impl Users {
    #[get]
    fn list(&self, #[bean_param] Paging { page }: Paging) -> Result<u32, Missing> {
        page.ok_or(Missing)
    }
}

#[framework::api(crate = framework)]
#[path("/pages")]
trait Pages {
    #[get]
    async fn count(&self, #[bean_param] paging: Paging) -> u32;
}

#[derive(BeanParam)]
#[jaxrs(crate = framework)]
struct Paging {
    #[query_param]
    page: Option<u32>,
}

#[derive(Debug, ErrorResponse)]
#[jaxrs(crate = "ui_edition_2024::framework")]
#[status(NOT_FOUND)]
struct Missing;

impl std::fmt::Display for Missing {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("there is no such page")
    }
}

impl std::error::Error for Missing {}

/// A provider.
#[provider(crate = framework)]
#[derive(Debug)]
pub struct Audit;

impl RequestFilter for Audit {
    async fn filter(&self, _: &mut RequestContext) -> framework::Result<()> {
        Ok(())
    }
}

#[test]
fn what_the_macros_wrote_is_discovered() {
    let app = Application::builder()
        .discover(module_path!())
        .build()
        .unwrap();
    assert_eq!(app.model().routes()[0].path(), "/users");
    assert_eq!(app.model().providers().count(), 1);
    assert_eq!(PagesServer::uri().to_uri().unwrap().as_str(), "/pages");
}
