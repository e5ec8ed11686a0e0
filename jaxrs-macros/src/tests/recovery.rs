//! After a mistake, a macro reports every error and still emits the user's item, so that an editor
//! keeps working and the compiler has no follow-on errors to report.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{ImplItemFn, Item, parse_quote};

use super::{assert_code, headlines, split_errors, tokens};
use crate::{client, error_response, resource, structs};

/// The first item after the errors.
fn emitted_item(output: &TokenStream) -> Item {
    let mut file: syn::File = syn::parse2(split_errors(output.clone()).1).unwrap();
    file.items.remove(0)
}

/// The body of the method `name` in any `impl` of the output.
fn body_of(output: &TokenStream, name: &str) -> Option<TokenStream> {
    struct Finder<'a>(&'a str, Option<TokenStream>);

    impl VisitMut for Finder<'_> {
        fn visit_impl_item_fn_mut(&mut self, function: &mut ImplItemFn) {
            if function.sig.ident == self.0 {
                self.1 = Some(function.block.to_token_stream());
            }
            visit_mut::visit_impl_item_fn_mut(self, function);
        }
    }

    let mut finder = Finder(name, None);
    finder.visit_file_mut(&mut parse_quote!(#output));
    finder.1
}

#[test]
fn a_resource_reports_each_bad_method_and_generates_glue_for_the_good_one() {
    let item = quote! {
        impl Users {
            #[get("a")]
            fn first(&mut self) {}
            #[get("b")]
            fn good(&self) {}
            #[get("c")]
            #[status(500)]
            fn last<T>(&self) {}
        }
    };
    let output = resource::resource(quote!(), item);
    assert_eq!(
        headlines(&output),
        [
            "a resource method cannot take `&mut self`, because requests share the resource",
            "a method's `#[status]` must be from 200 to 399",
            "this function cannot be generic, because jaxrs would not know which types to call it with",
        ]
    );
    let glue = body_of(&output, "__bind0").unwrap().to_string();
    assert!(glue.contains("Self :: good"), "{glue}");
    assert!(body_of(&output, "__bind1").is_none());
    // A bad method keeps its link function, so that code which links to it still compiles.
    let link = body_of(&output, "last").unwrap().to_string();
    assert!(link.contains("follow"), "{link}");
}

#[test]
fn a_half_written_body_passes_through_without_an_error() {
    let item = quote!(impl Users { #[get] fn list(&self) { let users = self. } });
    let (errors, rest) = split_errors(resource::resource(quote!(), item));
    assert_eq!(errors, [""; 0]);
    let rest = rest.to_string();
    assert!(rest.contains("{ let users = self . }"), "{rest}");
    assert!(rest.contains("__bind0"), "{rest}");
}

#[test]
fn a_member_that_does_not_parse_is_dropped_and_the_others_are_kept() {
    let item = quote! {
        impl Users {
            const MAX: u8 = 1;
            fn broken(&self, 1 +) {}
            fn helper(&self) {}
        }
    };
    let output = resource::resource(quote!(), item);
    assert_eq!(headlines(&output).len(), 1);
    assert_code(
        emitted_item(&output),
        "impl Users { const MAX: u8 = 1; fn helper(&self) {} }",
    );
}

#[test]
fn an_ordinary_method_keeps_another_crates_timeout_attribute() {
    let item = quote!(impl Users { #[timeout(5)] fn helper(&self) {} });
    let output = resource::resource(quote!(), item);
    assert_eq!(headlines(&output), [""; 0]);
    assert_code(
        emitted_item(&output),
        "impl Users { #[timeout(5)] fn helper(&self) {} }",
    );
}

#[test]
fn an_ordinary_method_of_a_proxy_keeps_another_crates_timeout_attribute() {
    let item = "trait Notes { #[timeout(5)] fn helper(&self) {} }";
    let output = client::client(quote!(), tokens(item));
    assert_eq!(headlines(&output), [""; 0]);
    assert_code(emitted_item(&output), item);
}

#[test]
fn a_root_with_bad_fields_is_emitted_repaired_and_gets_a_stub_factory() {
    let item = quote! {
        #[derive(Debug)]
        struct User {
            #[path_param]
            name: &str,
        }
    };
    let output = structs::root(quote!("/users/{id}"), item);
    assert_eq!(
        headlines(&output),
        [
            "this struct cannot borrow, because jaxrs builds it",
            "the struct's path has no variable `name`; it has `id`",
        ]
    );
    assert_code(
        emitted_item(&output),
        "#[derive(Debug)] struct User { name: &'static str, }",
    );
    assert_code(body_of(&output, "factory").unwrap(), "{ __jaxrs::never() }");
}

#[test]
fn a_macro_on_the_wrong_kind_of_item_emits_the_item_without_markers() {
    type Macro = fn(TokenStream, TokenStream) -> TokenStream;
    let macros: [Macro; 6] = [
        structs::root,
        structs::provider,
        resource::resource,
        resource::request_scoped,
        resource::api,
        client::client,
    ];
    for expand in macros {
        let item = quote!(
            #[produces("a/b")]
            #[derive(Debug)]
            enum E {
                A(#[inject] u8),
            }
        );
        let (errors, rest) = split_errors(expand(quote!(), item));
        assert_eq!(errors.len(), 1, "{errors:?}");
        assert_code(rest, "#[derive(Debug)] enum E { A(u8), }");
    }
}

#[test]
fn a_request_scoped_value_with_a_bad_create_still_implements_the_trait() {
    let item = quote!(impl Tenant { fn create(name: String) -> Self { Self(name) } });
    let output = resource::request_scoped(quote!(), item);
    assert_eq!(headlines(&output).len(), 1);
    assert_code(
        body_of(&output, "__create").unwrap(),
        "{ __jaxrs::never() }",
    );
}

#[test]
fn a_proxy_reports_each_bad_method_and_stubs_them_all() {
    let item = quote! {
        trait Notes {
            #[get("{id}")]
            async fn find(&self) -> Result<Note, ClientError>;
            #[get]
            async fn good(&self) -> Result<Note, ClientError>;
            #[path("a")]
            fn locate(&self, #[inject] db: Db) -> OtherClient;
        }
    };
    let output = client::client(quote!(), item);
    assert_eq!(
        headlines(&output),
        [
            "no argument gives a value for the path variable `{id}`",
            "`#[inject]` works only on a server, not in a `#[jaxrs::client]` trait",
        ]
    );
    let body = |name| body_of(&output, name).unwrap();
    assert_code(body("find"), "{ ::core::future::pending() }");
    assert_code(body("good"), "{ ::core::future::pending() }");
    assert_code(body("locate"), "{ ::core::unreachable!() }");
}

#[test]
fn a_derived_error_keeps_the_variants_that_have_a_valid_status() {
    let item = quote! {
        enum E {
            #[status(200)]
            Fine,
            #[status(404)]
            Missing,
            #[status]
            Blank,
        }
    };
    let output = error_response::derive(item);
    assert_eq!(headlines(&output).len(), 2);
    assert_code(
        body_of(&output, "problem").unwrap(),
        "{ match self {
            Self::Missing { .. } => __jaxrs::derived_problem(0usize, self, &[]),
            _ => ::core::option::Option::None,
        } }",
    );
}
