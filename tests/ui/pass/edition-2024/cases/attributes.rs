//! Other people's attributes beside ours.

use crate::framework::{self, prelude::*};

#[framework::path("/reports")]
struct Reports {
    #[cfg(any())]
    #[inject]
    absent: NoSuchType,
}

#[produces("text/plain")]
#[resource(crate = framework)]
impl Reports {
    const NAME: &str = "report";

    #[cfg(any())]
    #[get("daily")]
    fn daily(&self, #[query_param] day: NoSuchType) -> NoSuchType {
        day
    }

    #[get("daily")]
    #[cfg(not(any()))]
    #[cfg_attr(not(test), inline)]
    fn daily(&self, #[query_param] day: u8) -> u8 {
        day
    }

    #[tracing::instrument(skip(self))]
    #[framework::get("traced")]
    async fn traced(&self, #[query_param] name: String) -> String {
        format!("{} {name}", Self::NAME)
    }

    #[get("old")]
    #[deprecated = "ask for the daily one"]
    fn old(
        #[allow(unused_variables)]
        #[query_param]
        ignored: u8,
    ) -> &'static str {
        Self::NAME
    }
}

/// `#[provider]` must leave `#[status]` for the derive to read.
#[provider(manual, crate = framework)]
#[derive(Debug, ErrorResponse, thiserror::Error)]
#[jaxrs(crate = framework)]
#[error("the plan's quota is used up")]
#[status(429, field = "plan")]
pub struct Quota;

impl RequestFilter for Quota {
    async fn filter(&self, _: &mut RequestContext) -> framework::Result<()> {
        Ok(())
    }
}

#[test]
fn a_provider_can_be_an_error_whose_status_names_a_field() {
    let problem = Quota.problem().unwrap();
    assert_eq!(problem.status(), 429);
    assert_eq!(problem.member("field").unwrap(), "plan");
}
