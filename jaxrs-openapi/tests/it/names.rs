//! Types that share a name.

use jaxrs::prelude::*;
use schemars::JsonSchema;
use serde::Serialize;

use crate::{component, document, json_body, keys};

#[derive(Serialize, JsonSchema)]
struct Page<T> {
    items: Vec<T>,
}

#[derive(Serialize, JsonSchema)]
struct Point;

macro_rules! version {
    ($module:ident, $path:literal, $item:ty) => {
        mod $module {
            use super::*;

            #[derive(Serialize, JsonSchema)]
            struct User {
                $module: bool,
            }

            #[jaxrs::path($path)]
            pub(super) struct Users;

            #[resource]
            impl Users {
                #[get]
                fn show(&self) -> Option<User> {
                    None
                }

                #[get("page")]
                fn page(&self) -> Option<Page<$item>> {
                    None
                }

                #[get("users")]
                fn users(&self) -> Option<Page<User>> {
                    None
                }
            }
        }
    };
}

version!(v1, "/v1", Point);
version!(v2, "/v2", Vec<u32>);

#[test]
fn their_names_come_from_the_types_whatever_the_order() {
    let start = Application::builder;
    let forward = document(start().resource::<v1::Users>().resource::<v2::Users>());
    let backward = document(start().resource::<v2::Users>().resource::<v1::Users>());
    assert_eq!(forward["components"], backward["components"]);
    assert_eq!(forward["paths"], backward["paths"]);

    let get = |path: &str| &forward["paths"][path]["get"];
    for (path, name) in [
        ("/v1", "v1_User"),
        ("/v2", "v2_User"),
        ("/v1/page", "Page_Point"),
        ("/v2/page", "Page_List_uint32"),
        ("/v1/users", "Page_v1_User"),
        ("/v2/users", "Page_v2_User"),
    ] {
        assert_eq!(*json_body(get(path), "200"), component(name));
    }
    let user = &forward["components"]["schemas"]["v2_User"];
    assert_eq!(keys(&user["properties"]), ["v2"]);
    assert_eq!(get("/v2")["operationId"], "v2_Users_show");
}

#[test]
fn a_name_that_is_not_shared_stays_short() {
    let document = document(Application::builder().resource::<v1::Users>());
    assert_eq!(
        keys(&document["components"]["schemas"]),
        ["Page_Point", "Page_User", "Point", "Problem", "User"]
    );
    assert_eq!(document["paths"]["/v1"]["get"]["operationId"], "Users_show");
}
