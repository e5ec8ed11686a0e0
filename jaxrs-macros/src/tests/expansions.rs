//! Snapshots of what each macro generates from a small input.
//!
//! After a deliberate change, run `SNAPSHOTS=overwrite cargo test -p jaxrs-macros` and review the
//! diff of `snapshots/`. Snapshots do not show spans; `tests/ui` checks where errors point.

use std::path::Path;

use proc_macro2::TokenStream;
use quote::quote;
use snapbox::{Data, assert_data_eq};
use syn::visit_mut::{self, VisitMut};
use syn::{Item, Macro, Stmt, parse_quote};

use super::messages;
use crate::{client, error_response, resource, structs};

#[track_caller]
fn assert_snapshot(name: &str, output: TokenStream) {
    assert_eq!(messages(&output), [""; 0]);
    let mut file: syn::File = syn::parse2(output).unwrap();
    IfClientAsModule.visit_file_mut(&mut file);
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("src/tests/snapshots")
        .join(format!("{name}.expanded.rs"));
    // `raw` compares exactly. Without it, `[..]` would be a wildcard and `\` would match `/`.
    let expected = Data::read_from(&path, None).raw();
    assert_data_eq!(prettyplease::unparse(&file), expected);
}

/// Shows `if_client! { .. }` as `mod if_client { .. }`, because prettyplease does not format the
/// body of a macro call.
struct IfClientAsModule;

impl IfClientAsModule {
    fn module(call: &Macro) -> Option<Item> {
        let (name, body) = (&call.path.segments.last()?.ident, &call.tokens);
        (name == "if_client").then(|| parse_quote!(mod if_client { #body }))
    }
}

impl VisitMut for IfClientAsModule {
    fn visit_item_mut(&mut self, item: &mut Item) {
        if let Item::Macro(call) = item
            && let Some(module) = Self::module(&call.mac)
        {
            *item = module;
        }
        visit_mut::visit_item_mut(self, item);
    }

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        if let Stmt::Macro(call) = statement
            && let Some(module) = Self::module(&call.mac)
        {
            *statement = Stmt::Item(module);
        }
        visit_mut::visit_stmt_mut(self, statement);
    }
}

#[test]
fn root() {
    let item = quote! {
        struct Users {
            #[inject]
            db: Db,
        }
    };
    assert_snapshot("root", structs::root(quote!("/users"), item));
}

#[test]
fn resource_with_a_method_and_a_locator() {
    let item = quote! {
        impl Users {
            /// Adds a user.
            #[post]
            #[status(201)]
            async fn add(&self, #[query_param(default = true)] notify: bool, new: NewUser) -> Result<User, DbError> {
                self.db.add(new, notify).await
            }

            #[path("{id}/posts")]
            fn posts(&self, #[path_param] id: u64) -> Posts {
                Posts(id)
            }
        }
    };
    assert_snapshot("resource", resource::resource(quote!(), item));
}

#[test]
fn provider() {
    let item = quote! {
        #[name_binding(Audited)]
        struct Audit {
            #[inject]
            log: Log,
        }
    };
    assert_snapshot("provider", structs::provider(quote!(priority = 100), item));
}

#[test]
fn bean() {
    let item = quote! {
        struct Page {
            #[query_param(default = 20, max = 100)]
            limit: u32,
            #[header_param]
            x_cursor: Option<String>,
        }
    };
    assert_snapshot("bean", structs::bean(item));
}

#[test]
fn derived_error() {
    let item = quote! {
        enum OrderError {
            #[status(404)]
            Missing(u64),
            #[status(CONFLICT, title = "Sold out")]
            SoldOut,
            Database(DbError),
        }
    };
    assert_snapshot("error_response", error_response::derive(item));
}

#[test]
fn request_scoped() {
    let item = quote! {
        impl Tx {
            async fn create(#[inject] db: &Db) -> Result<Self, DbError> {
                db.begin().await.map(Self)
            }

            async fn finish(self, outcome: Outcome) -> Result<(), DbError> {
                self.0.end(outcome.is_success()).await
            }
        }
    };
    assert_snapshot("request_scoped", resource::request_scoped(quote!(), item));
}

#[test]
fn api() {
    let item = quote! {
        #[path("/notes")]
        pub trait Notes {
            #[get("{id}")]
            async fn find(&self, #[path_param] id: u64, #[context] tenant: &Tenant) -> Option<Note>;
        }
    };
    assert_snapshot("api", resource::api(quote!(), item));
}

#[test]
fn client_proxy() {
    let item = quote! {
        #[path("/notes")]
        pub trait Notes {
            #[put("{id}")]
            async fn save(&self, #[path_param] id: u64, note: &Note) -> Result<(), ClientError>;
        }
    };
    assert_snapshot("client", client::client(quote!(), item));
}
