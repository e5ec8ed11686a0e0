//! A property test: the router must agree with the specification's algorithm on random models and
//! paths.

mod declare;
mod specification;

use std::cell::Cell;
use std::collections::HashSet;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use self::specification::{answers, regex_of};

const ROOTS: usize = 4;
const SUB_RESOURCES: usize = 3;
const VERBS: [&str; 2] = ["GET", "POST"];

/// The roots, then the sub-resources.
type Model = Vec<Class>;

#[derive(Clone, Debug)]
struct Class {
    /// `None` for a sub-resource.
    template: Option<String>,
    members: Vec<Member>,
}

#[derive(Clone, Debug)]
struct Member {
    template: String,
    kind: Kind,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Method(&'static str),
    /// Holds the index of the class that the locator returns.
    Locator(usize),
}

/// The answer that router and specification are compared by: the method, and the variables bound on
/// the way.
fn served(class: usize, member: usize, mut variables: Vec<String>) -> String {
    variables.sort();
    format!("{class}.{member} {variables:?}")
}

/// A random template. `V` and `W` are replaced with variable names that are unique within it.
fn template() -> impl Strategy<Value = String> {
    let segments = [
        "a",
        "b",
        "ab",
        "1",
        "a",
        "{V}",
        "{V}",
        "a{V}",
        "{V}b",
        "{V}-{W}",
        "{V:[0-9]+}",
        "{V:a|b}",
        "{V:.+}",
        "{V:.*}",
    ];
    let parts = (
        prop::collection::vec(select(segments.to_vec()), 0..=2),
        select(vec!["x", "y"]),
        select(vec!["", "/"]),
        select(vec!["", "", "/"]),
    );
    parts.prop_map(|(segments, stem, start, end)| {
        let named = segments.iter().enumerate().map(|(at, segment)| {
            segment
                .replace('V', &format!("{stem}{at}"))
                .replace('W', &format!("w{at}"))
        });
        let body = named.collect::<Vec<_>>().join("/");
        if body.is_empty() {
            start.to_owned()
        } else {
            format!("{start}{body}{end}")
        }
    })
}

fn model() -> impl Strategy<Value = Model> {
    let kind = prop_oneof![
        2 => select(VERBS.to_vec()).prop_map(Kind::Method),
        1 => (ROOTS..ROOTS + SUB_RESOURCES).prop_map(Kind::Locator),
    ];
    let member = (template(), kind).prop_map(|(template, kind)| Member { template, kind });
    let class = (template(), prop::collection::vec(member, 1..9));
    prop::collection::vec(class, ROOTS + SUB_RESOURCES).prop_map(|classes| {
        let classes = classes
            .into_iter()
            .enumerate()
            .map(|(at, (template, members))| Class {
                template: (at < ROOTS).then_some(template),
                members,
            });
        valid(classes.collect())
    })
}

/// Drops what `build()` would refuse as a conflict, and locators that could loop without end.
fn valid(mut model: Model) -> Model {
    let mut taken = HashSet::new();
    for (at, class) in model.iter_mut().enumerate() {
        let owner = class.template.as_deref().map_or(at.to_string(), regex_of);
        class.members.retain(|member| {
            let verb = match member.kind {
                Kind::Locator(target)
                    if target <= at && member.template.trim_matches('/').is_empty() =>
                {
                    return false;
                }
                Kind::Locator(_) => None,
                Kind::Method(verb) => Some(verb),
            };
            taken.insert((owner.clone(), regex_of(&member.template), verb))
        });
    }
    model
}

fn path() -> impl Strategy<Value = String> {
    let segments = [
        "a", "a", "b", "ab", "1", "12", "a-b", "a-1-b", "abb", "c", "",
    ];
    prop::collection::vec(select(segments.to_vec()), 0..=5)
        .prop_map(|segments| format!("/{}", segments.join("/")))
}

#[test]
fn the_router_agrees_with_the_specification() {
    let config = Config {
        failure_persistence: None,
        ..Config::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let (asked, decided) = (Cell::new(0), Cell::new(0));
    let requests = prop::collection::vec((any::<Index>(), path()), 40);
    let outcome = runner.run(&(model(), requests), |(model, requests)| {
        let app = declare::application(&model);
        for (verb, path) in requests {
            let verb = *verb.get(&VERBS);
            let (allowed, actual) = (
                answers(&model, verb, &path),
                declare::answer(&app, verb, &path),
            );
            prop_assert!(
                allowed.contains(&actual),
                "{verb} {path} gave {actual}, not one of {allowed:?}"
            );
            asked.set(asked.get() + 1);
            decided.set(decided.get() + usize::from(allowed.len() == 1 && actual.contains('.')));
        }
        Ok(())
    });
    outcome.unwrap();
    // Agreement would prove little if nearly every request were a 404, or had several allowed
    // answers.
    assert!(
        decided.get() * 5 > asked.get(),
        "{decided:?} of {asked:?} reached a method beyond doubt"
    );
}
