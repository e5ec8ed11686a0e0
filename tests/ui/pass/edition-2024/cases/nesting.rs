//! Inside `macro_rules!` and inside a function.

use crate::framework::{self, prelude::*};

macro_rules! pets {
    ($name:ident at $path:literal, $(#[$verb:meta])* $id:ident: $ty:ty = $default:expr) => {
        #[framework::path($path)]
        struct $name {
            #[query_param(default = $default)]
            age: $ty,
        }

        #[resource]
        impl $name {
            $(#[$verb])*
            async fn show(&self, #[path_param] $id: $ty, #[context] uri: &dyn UriInfo) -> Option<String> {
                let link = Self::uri().show($id).to_absolute_uri(uri).ok()?;
                Some(format!("{link} is {}", self.age))
            }
        }
    };
}

pets!(Cats at "/cats", #[get("{id}")] id: u32 = 9);
pets!(Dogs at "/dogs", #[get] #[path("{id}")] id: u8 = u8::MAX);

/// Declares a resource and a provider, and registers them.
pub fn local() -> framework::ApplicationBuilder {
    #[framework::path("/local")]
    struct Local;

    #[resource]
    impl Local {
        #[get]
        async fn link(&self) -> Ref<Self> {
            Self::uri()
        }
    }

    #[provider]
    struct Pass;

    impl RequestFilter for Pass {
        async fn filter(&self, _: &mut RequestContext) -> framework::Result<()> {
            Ok(())
        }
    }

    Application::builder()
        .resource::<Local>()
        .provider::<Pass>()
}
