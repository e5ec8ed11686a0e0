//! The application's own rules about routes, and the table of who may call each.

use jaxrs::ApplicationBuilder;
use jaxrs::prelude::*;

use crate::support::call;

struct Audited;

#[provider]
#[name_binding(Audited)]
struct Audit;

impl RequestFilter for Audit {
    async fn filter(&self, _: &mut RequestContext) -> jaxrs::Result<()> {
        Ok(())
    }
}

#[provider]
struct RolesFromHeader;

impl Authenticator for RolesFromHeader {
    async fn authenticate(&self, request: &RequestContext) -> jaxrs::Result<Option<Principal>> {
        let caller = |roles: &str| {
            roles
                .split(' ')
                .fold(Principal::new("ann"), Principal::with_role)
        };
        Ok(request.header("roles").map(caller))
    }
}

#[jaxrs::path("/admin")]
struct Admin;

#[resource]
impl Admin {
    #[path("users")]
    #[roles_allowed("staff")]
    #[name_binding(Audited)]
    fn users(&self) -> List {
        List
    }

    #[path("groups")]
    fn groups(&self) -> List {
        List
    }

    #[path("plugins")]
    #[permit_all]
    fn plugins(&self) -> SubResource {
        SubResource::new(List)
    }
}

struct List;

#[resource]
impl List {
    #[get]
    fn show(&self) {}

    #[delete]
    #[roles_allowed("owner", "admin")]
    fn clear(&self) {}
}

#[jaxrs::path("/")]
struct Home;

#[resource]
impl Home {
    #[put]
    #[deny_all]
    fn replace(&self) {}

    #[get]
    #[permit_all]
    fn show(&self) {}
}

fn builder() -> ApplicationBuilder {
    Application::builder()
        .provider::<Audit>()
        .provider::<RolesFromHeader>()
}

fn site() -> ApplicationBuilder {
    builder().resource::<Admin>().resource::<Home>()
}

#[test]
fn a_rule_fails_the_build_for_each_route_that_breaks_it() {
    let rule_line = line!() + 1;
    let builder = site().route_rule("writes under /admin are audited", |route| {
        let is_read = route.method().http_method().is_some_and(Method::is_safe);
        is_read || !route.path().starts_with("/admin/") || route.has_name_binding::<Audited>()
    });
    let error = builder.build().unwrap_err();
    let rule = format!(
        "breaks the rule \"writes under /admin are audited\" ({}:{rule_line})",
        file!()
    );
    let [groups, plugins] = error.mistakes().collect::<Vec<_>>()[..] else {
        panic!("{error}")
    };
    assert!(
        groups.starts_with(&format!("`List::clear` ({}:", file!())),
        "{groups}"
    );
    assert!(
        groups.ends_with(&format!("): DELETE /admin/groups {rule}")),
        "{groups}"
    );
    assert!(
        plugins.ends_with(&format!("): * /admin/plugins/... {rule}")),
        "{plugins}"
    );
}

#[test]
fn a_rule_sees_what_is_added_after_it_and_passes_when_it_holds() {
    let ruled = || {
        builder().route_rule("all is open or closed", |route| {
            route.callers().roles().is_empty()
        })
    };
    ruled().resource::<Home>().build().unwrap();
    let error = ruled().resource::<Admin>().build().unwrap_err();
    assert_eq!(error.mistakes().len(), 3, "{error}");
}

#[test]
fn the_access_table_follows_locators_in_any_order_of_registration() {
    let table = r#"GET    / (Home::show): anyone
PUT    / (Home::replace): nobody
DELETE /admin/groups (List::clear): "admin" or "owner"
GET    /admin/groups (List::show): anyone
*      /admin/plugins/... (Admin::plugins): anyone
DELETE /admin/users (List::clear): "staff" and ("admin" or "owner")
GET    /admin/users (List::show): "staff"
"#;
    for builder in [site(), builder().resource::<Home>().resource::<Admin>()] {
        assert_eq!(builder.build().unwrap().model().access_table(), table);
    }
}

#[tokio::test]
async fn the_callers_of_a_route_are_those_whom_the_router_lets_through() {
    for denies_by_default in [false, true] {
        let app = site().deny_by_default(denies_by_default).build().unwrap();
        for route in app.model().routes() {
            let Some(verb) = route.method().http_method() else {
                continue;
            };
            let (callers, path) = (route.callers(), route.path());
            let anonymous = call(verb.as_str(), &path).on(&app).await;
            assert_eq!(
                anonymous.status == 204,
                callers.is_anyone(),
                "{verb} {path}"
            );
            for roles in ["guest", "staff", "owner", "staff admin"] {
                let has_any =
                    |any_of: &&[&str]| roles.split(' ').any(|role| any_of.contains(&role));
                let is_let_in = !callers.is_nobody() && callers.roles().iter().all(has_any);
                let reply = call(verb.as_str(), &path)
                    .header("roles", roles)
                    .on(&app)
                    .await;
                assert_eq!(
                    reply.status,
                    if is_let_in { 204 } else { 403 },
                    "{verb} {path} as {roles}"
                );
            }
        }
    }
}
