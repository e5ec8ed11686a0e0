//! Tries every marker in every place, so that a new marker cannot be accepted and then ignored.

use proc_macro2::TokenStream;

use super::{messages, tokens};
use crate::attributes::{ON_ARGUMENTS, ON_METHODS};
use crate::{client, resource, structs};

type Macro = fn(TokenStream, TokenStream) -> TokenStream;

const VERBS: &str = "get post put patch delete head options method";
const COMMON: &str = "produces consumes name_binding annotate body_limit timeout roles_allowed \
                      permit_all deny_all";
const PARAMS: &str =
    "path_param query_param matrix_param header_param cookie_param form_param bean_param";

/// The marker `name`, with valid arguments.
fn attribute(name: &str) -> String {
    let arguments = match name {
        "method" | "path" | "roles_allowed" => r#"("A")"#,
        "produces" | "consumes" => r#"("a/b")"#,
        "name_binding" | "annotate" | "body_limit" | "timeout" => "(A)",
        "status" => "(201)",
        _ => "",
    };
    format!("#[{name}{arguments}]")
}

/// Writes each marker in place of the `@` in `item`, and asserts that the macro reports an error
/// for all but the markers in `expected`.
#[track_caller]
fn assert_accepts(expand: Macro, item: &str, expected: &[&str]) {
    let mut accepted = [ON_METHODS, ON_ARGUMENTS].concat();
    accepted.retain(|name| {
        let item = tokens(&item.replace('@', &attribute(name)));
        messages(expand(TokenStream::new(), item)).is_empty()
    });
    let mut expected: Vec<&str> = expected.iter().flat_map(|names| names.split(' ')).collect();
    accepted.sort_unstable();
    expected.sort_unstable();
    assert_eq!(accepted, expected, "{item}");
}

#[test]
fn a_resource_and_an_api_trait_accept_the_same_markers() {
    let macros: [(Macro, &str, &str); 2] = [
        (resource::resource, "impl R", ""),
        (resource::api, "trait R", "path"),
    ];
    for (expand, head, own) in macros {
        let check = |above: &str, method: &str, expected: &[&str]| {
            let expected: Vec<&str> = expected
                .iter()
                .copied()
                .filter(|names| !names.is_empty())
                .collect();
            assert_accepts(
                expand,
                &format!("{above} {head} {{ {method} {{}} }}"),
                &expected,
            );
        };
        let on_locator = COMMON.replace("produces consumes ", "");
        check(
            "@",
            "#[get] fn f(&self)",
            &[COMMON, "run_to_completion", own],
        );
        check("@", r#"#[path("a")] fn f(&self)"#, &[COMMON, own]);
        check(
            "",
            "#[get] @ fn f(&self)",
            &[COMMON, "path blocking status run_to_completion"],
        );
        check(
            "",
            r#"#[path("a")] @ fn f(&self)"#,
            &[&on_locator, "blocking", VERBS],
        );
        check(
            "",
            "#[post] fn f(&self, @ a: A)",
            &[PARAMS, "context principal inject valid annotate"],
        );
        check("", "#[get] fn f(&self, #[query_param] @ a: A)", &["valid"]);
        check("", "#[get] fn f(&self, #[principal] @ a: A)", &[]);
        check("", "fn f(&self, @ a: A)", &[]);
    }
}

#[test]
fn a_proxy_accepts_only_the_markers_that_describe_a_request() {
    let check = |item: &str, expected: &[&str]| assert_accepts(client::client, item, expected);
    check(
        "@ trait C { #[get] async fn f(&self) -> R; }",
        &["path produces consumes"],
    );
    check(
        "trait C { #[get] @ async fn f(&self) -> R; }",
        &["path produces consumes"],
    );
    check(r#"trait C { #[path("a")] @ fn f(&self) -> R; }"#, &[]);
    check(
        "trait C { #[post] async fn f(&self, @ a: A) -> R; }",
        &[&PARAMS.replace("path_param ", "")],
    );
    check(
        r#"trait C { #[get("{a}")] async fn f(&self, @ a: A) -> R; }"#,
        &["path_param bean_param"],
    );
}

#[test]
fn a_request_scoped_value_accepts_only_blocking_and_the_sources_of_create() {
    let check =
        |item: &str, expected: &[&str]| assert_accepts(resource::request_scoped, item, expected);
    check("@ impl V { fn create() -> Self {} }", &[]);
    check("impl V { @ fn create() -> Self {} }", &["blocking"]);
    check(
        "impl V { fn create(@ a: A) -> Self {} }",
        &[PARAMS, "context principal inject"],
    );
    check(
        "impl V { fn create() -> Self {} @ fn finish(self, o: O) {} }",
        &["blocking"],
    );
    check(
        "impl V { fn create() -> Self {} fn finish(self, @ o: O) {} }",
        &[],
    );
}

#[test]
fn a_struct_accepts_only_the_markers_that_suit_its_kind() {
    let root: Macro = |_, item| structs::root(tokens(r#""/{a}""#), item);
    let bean: Macro = |_, item| structs::bean(item);
    let sources = "context principal inject";
    // `#[status]` stays on a struct, and rustc rejects it unless a derive reads it.
    assert_accepts(root, "@ struct S;", &["status"]);
    assert_accepts(root, "struct S { @ a: A }", &[PARAMS, sources, "valid"]);
    assert_accepts(
        structs::provider,
        "@ struct S;",
        &["produces consumes name_binding annotate status"],
    );
    assert_accepts(structs::provider, "struct S { @ a: A }", &["inject valid"]);
    assert_accepts(bean, "struct S { @ a: A }", &[PARAMS, sources]);
}
