//! `Feature`.

use jaxrs::prelude::*;
use jaxrs::provider::Registration;
use jaxrs::{ApplicationBuilder, Feature};

use crate::support::get;

#[derive(Clone)]
struct Motto(&'static str);

#[jaxrs::path("/motto")]
struct MottoPage {
    #[inject]
    motto: Motto,
}

#[resource]
impl MottoPage {
    #[get]
    fn show(&self) -> &'static str {
        self.motto.0
    }
}

struct Stamp;

impl ResponseFilter for Stamp {
    async fn filter(&self, _: &mut RequestContext, response: &mut Response) -> jaxrs::Result<()> {
        response.headers_mut().append("stamp", "seen".parse()?);
        Ok(())
    }
}

/// If this feature were applied twice, it would bind a type twice and stamp twice.
struct Branding(&'static str);

impl Feature for Branding {
    fn configure(self, app: ApplicationBuilder) -> ApplicationBuilder {
        app.bind(Motto(self.0))
            .resource::<MottoPage>()
            .provider_instance(Registration::new(Stamp).response_filter())
            .feature(Site)
    }
}

/// This feature and `Branding` depend on each other.
struct Site;

impl Feature for Site {
    fn configure(self, app: ApplicationBuilder) -> ApplicationBuilder {
        app.feature(Branding("usual"))
    }
}

async fn motto_and_stamps(builder: ApplicationBuilder) -> [String; 2] {
    let reply = get("/motto").on(&builder.build().unwrap()).await;
    [reply.ok().to_owned(), reply.header("stamp")]
}

#[tokio::test]
async fn a_feature_adds_bindings_resources_providers_and_other_features() {
    let builder = Application::builder().feature(Site);
    assert_eq!(motto_and_stamps(builder).await, ["usual", "seen"]);
}

#[tokio::test]
async fn only_the_first_feature_of_a_type_is_applied() {
    let builder = Application::builder().feature(Branding("first"));
    let builder = builder.feature(Site).feature(Branding("last"));
    assert_eq!(motto_and_stamps(builder).await, ["first", "seen"]);
}
