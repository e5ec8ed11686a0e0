//! The macros in awkward surroundings. Two packages include this, one for each edition.

pub mod api;
pub mod attributes;
pub mod generics;
pub mod nesting;
pub mod public_items;
pub mod shadowed_names;

#[test]
fn every_case_builds_into_its_routes() {
    let app = crate::framework::Application::builder()
        .bind(String::from("text"))
        .discover(module_path!())
        .resource::<generics::Shelf<String, 3>>()
        .build()
        .unwrap();
    let mut routes: Vec<String> = app
        .model()
        .routes()
        .iter()
        .map(crate::framework::model::RouteModel::path)
        .collect();
    routes.sort();
    assert_eq!(
        routes,
        [
            "/articles",
            "/articles/feed",
            "/articles/{id}",
            "/cats/{id}",
            "/dogs/{id}",
            "/local",
            "/names",
            "/names/{code}",
            "/own/uri",
            "/own/{type}/{gen}/{Own}/{a-b}",
            "/reports/daily",
            "/reports/old",
            "/reports/traced",
            "/shelf",
            "/shelf/{at}",
        ]
    );
}
