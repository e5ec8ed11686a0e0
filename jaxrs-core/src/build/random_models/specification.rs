//! JAX-RS §3.7.2 and §3.7.3 step by step, with regexes and no care for speed.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

use regex_lite::Regex;

use super::{Kind, Model, served};

/// The default regex of a variable. It is greedy, as in the Javadoc of `Path` and in Jersey and
/// RESTEasy, although §3.7.3 makes it reluctant.
const DEFAULT: &str = "[^/]+";

/// Each piece of literal text, and each variable's name and regex.
fn pieces(template: &str) -> Vec<(String, Option<(&str, &str)>)> {
    let template = template.trim_matches('/');
    let mut pieces = vec![(if template.is_empty() { "" } else { "/" }.to_owned(), None)];
    for (at, piece) in template.split(['{', '}']).enumerate() {
        pieces.push(match at % 2 {
            0 => (piece.to_owned(), None),
            _ => (
                String::new(),
                Some(piece.split_once(':').unwrap_or((piece, DEFAULT))),
            ),
        });
    }
    pieces
}

/// R(A) of §3.7.3.
pub(super) fn regex_of(template: &str) -> String {
    let pieces = pieces(template)
        .into_iter()
        .map(|(literal, variable)| match variable {
            Some((_, regex)) => format!("({regex})"),
            None => regex_lite::escape(&literal),
        });
    format!("^{}(/.*)?$", pieces.collect::<String>())
}

/// Literal characters, capturing groups, and groups with a regex of their own.
fn sort_key(template: &str) -> (usize, usize, usize) {
    let pieces = pieces(template);
    let regexes = || {
        pieces
            .iter()
            .filter_map(|(_, variable)| Some(variable.as_ref()?.1))
    };
    let literal = pieces.iter().map(|(literal, _)| literal.len()).sum();
    (
        literal,
        regexes().count(),
        regexes().filter(|regex| *regex != DEFAULT).count(),
    )
}

/// The variables as `name=value`, and the final group.
fn matched(template: &str, path: &str) -> Option<(Vec<String>, String)> {
    thread_local!(static COMPILED: RefCell<HashMap<String, Regex>> = RefCell::default());
    let groups = COMPILED.with_borrow_mut(|compiled| {
        let regex = compiled
            .entry(template.to_owned())
            .or_insert_with(|| Regex::new(&regex_of(template)).unwrap());
        regex.captures(path)
    })?;
    let mut values = groups
        .iter()
        .skip(1)
        .map(|group| group.map_or("", |group| group.as_str()));
    let names = pieces(template)
        .into_iter()
        .filter_map(|(_, variable)| variable);
    let variables = names
        .map(|(name, _)| format!("{name}={}", values.next().unwrap()))
        .collect();
    Some((variables, values.next().unwrap().to_owned()))
}

fn is_used_up(path: &str) -> bool {
    path.is_empty() || path == "/"
}

/// A class that matching has reached, with the variables that were bound on the way to it.
type Reached = (usize, Vec<String>);

/// A class, one of its members, and the variables.
type Candidate = (usize, usize, Vec<String>);

/// Every answer that the specification allows; there are several where its sort keys tie.
pub(super) fn answers(model: &Model, verb: &str, path: &str) -> BTreeSet<String> {
    let roots = || {
        model
            .iter()
            .enumerate()
            .filter_map(|(at, class)| Some((at, class, class.template.as_deref()?)))
    };
    let mut matching = Vec::new();
    for (_, class, template) in roots() {
        let goes_deeper = class
            .members
            .iter()
            .any(|member| matches!(member.kind, Kind::Locator(_)) || !is_used_up(&member.template));
        if matched(template, path).is_some_and(|(_, rest)| is_used_up(&rest) || goes_deeper) {
            matching.push((sort_key(template), template));
        }
    }
    for_each_best(matching, |winner| {
        let sharing = roots().filter(|(_, _, template)| regex_of(template) == regex_of(winner));
        let classes: Vec<Reached> = sharing
            .map(|(at, _, template)| (at, matched(template, path).unwrap().0))
            .collect();
        step_2(model, &classes, verb, &matched(winner, path).unwrap().1)
    })
}

fn step_2(model: &Model, classes: &[Reached], verb: &str, path: &str) -> BTreeSet<String> {
    let members = || {
        classes.iter().flat_map(|(class, bound)| {
            model[*class]
                .members
                .iter()
                .enumerate()
                .map(move |(at, member)| (*class, at, member, bound))
        })
    };
    let methods_at = |regex: String| -> Vec<Candidate> {
        members()
            .filter(|(_, _, member, _)| {
                matches!(member.kind, Kind::Method(_)) && regex_of(&member.template) == regex
            })
            .map(|(class, at, member, bound)| {
                (
                    class,
                    at,
                    [bound.clone(), matched(&member.template, path).unwrap().0].concat(),
                )
            })
            .collect()
    };
    if is_used_up(path) && !methods_at(regex_of("")).is_empty() {
        return step_3(model, methods_at(regex_of("")), verb);
    }
    let mut matching = Vec::new();
    for (_, _, member, bound) in members() {
        let is_method = matches!(member.kind, Kind::Method(_));
        if matched(&member.template, path).is_some_and(|(_, rest)| is_used_up(&rest) || !is_method)
        {
            matching.push(((sort_key(&member.template), is_method), (member, bound)));
        }
    }
    for_each_best(matching, |(winner, bound)| match winner.kind {
        Kind::Method(_) => step_3(model, methods_at(regex_of(&winner.template)), verb),
        Kind::Locator(class) => {
            let (variables, rest) = matched(&winner.template, path).unwrap();
            step_2(
                model,
                &[(class, [bound.clone(), variables].concat())],
                verb,
                &rest,
            )
        }
    })
}

fn step_3(model: &Model, candidates: Vec<Candidate>, verb: &str) -> BTreeSet<String> {
    let chosen = candidates.into_iter().find(|(class, at, _)| matches!(model[*class].members[*at].kind, Kind::Method(own) if own == verb));
    [chosen.map_or("405".to_owned(), |(class, at, variables)| {
        served(class, at, variables)
    })]
    .into()
}

fn for_each_best<K: Ord + Copy, T>(
    matching: Vec<(K, T)>,
    next_step: impl Fn(T) -> BTreeSet<String>,
) -> BTreeSet<String> {
    let Some(best) = matching.iter().map(|(key, _)| *key).max() else {
        return ["404".to_owned()].into();
    };
    matching
        .into_iter()
        .filter(|(key, _)| *key == best)
        .flat_map(|(_, winner)| next_step(winner))
        .collect()
}
