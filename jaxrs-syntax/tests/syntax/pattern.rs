use jaxrs_syntax::{Captures, IndexSegment, PathPattern};

fn pattern(text: &str) -> PathPattern {
    PathPattern::parse(text).unwrap()
}

fn expand(text: &str, values: &[&str]) -> Result<String, String> {
    let values: Vec<_> = values.iter().map(ToString::to_string).collect();
    pattern(text)
        .expand(&values)
        .map_err(|error| error.to_string())
}

#[test]
fn patterns_are_normalised() {
    assert!(pattern("").is_empty() && pattern("/").is_empty());
    let users = pattern(r"my %7eusers/{ id : \d+ }/");
    assert_eq!(users.route(), "/my%20~users/{id}");
    assert_eq!(users.literal_prefix(), "/my%20~users/");
    assert_eq!(users.rank(), (13, 1, 1));
    assert_eq!(users.key(), pattern(r"/my%20~users/{n:\d+}").key());
    assert_ne!(users.key(), pattern("/my%20~users/{id}").key());
}

#[test]
fn a_match_ends_at_a_segment_boundary() {
    let mut captures = Captures::new();
    assert_eq!(pattern("").match_prefix("/a", &mut captures), Some(0));
    assert_eq!(pattern("user").match_prefix("/users", &mut captures), None);
    assert_eq!(
        pattern("v{n}").match_prefix("/v2/x", &mut captures),
        Some(3)
    );
    assert_eq!(
        pattern("{a}.{b}").match_prefix("/x.y.z/", &mut captures),
        Some(6)
    );
    assert_eq!(captures[..], [2..3, 1..4, 5..6]);
}

#[test]
fn the_index_stops_where_a_variable_may_span_segments() {
    use IndexSegment::{Any, Literal};
    assert_eq!(pattern("").index_segments(), []);
    let segments = pattern(r"a/{b}/v{c:\d+\.\d}/d/{e:.+}/f").index_segments();
    assert_eq!(
        segments,
        [Literal("a".into()), Any, Any, Literal("d".into())]
    );
    for regex in [r"\S+", "[^a]", "[+-9]", r"\x2F", "a/b", r"\/"] {
        assert_eq!(
            pattern(&format!("{{x:{regex}}}")).index_segments(),
            [],
            "{regex}"
        );
    }
}

#[test]
fn mistakes_are_explained() {
    for (text, advice) in [
        ("{*rest}", "write `{rest: .+}`"),
        ("users/:id", "write `{id}`"),
        ("users/<id>", "write `{id}`"),
        ("<rest..>", "write `{rest: .+}`"),
        ("a}", "closes no variable"),
        ("{id", "not closed"),
        ("{}", "no name"),
        ("a?b={b}", "#[query_param]"),
        ("a;b=1", "#[matrix_param]"),
        ("a#b", "fragment"),
        ("a/%2e./b", "`..` can never match"),
        (r"{id: ^\d+}", "anchor `^`"),
        (r"{id: \d+$}", "anchor `$`"),
        ("{id: (?!new).+}", "look-around"),
        (r"{id: (a)\1}", "back-reference"),
        (r"{id: \d++}", "possessive"),
        (r"{id: \d{2}+}", "possessive"),
        ("{id: (?>a)}", "atomic"),
        (r"{id: [\p{L}]+}", "named class"),
        (r"{id: \Qa\E}", "quoting"),
        ("{id: [a-z&&[^e]]}", "intersection"),
        ("{id: a)(b}", "of variable `id` is invalid"),
    ] {
        let message = PathPattern::parse(text).unwrap_err().to_string();
        assert!(message.contains(advice), "{text}: {message}");
    }
    for fine in [
        "{id}:cancel",
        r"{a: \++}",
        r"{a: [$^*+]+\$}",
        r"{a: \x{41}+}",
        ".well-known",
    ] {
        pattern(fine);
    }
}

#[test]
fn expansion_encodes_values_or_names_the_one_at_fault() {
    assert_eq!(expand("f/{a}", &["x/y;%"]).unwrap(), "/f/x%2Fy%3B%25");
    assert_eq!(expand("f/{a:.+}", &["x/y z"]).unwrap(), "/f/x/y%20z");
    assert_eq!(
        expand("{a:.+}", &["/other.example"]).unwrap(),
        "/%2Fother.example"
    );
    for (text, values, cause) in [
        (
            "{a}",
            &[""][..],
            r#"`a` cannot be "": it must not be empty"#,
        ),
        ("{a}/{b}", &["x", ".."], r#"`b` cannot be "..""#),
        ("{a:.+}", &["x/../y"], "`..` segment"),
        (r"{a:\d+}", &["x"], r"does not match `\d+`"),
        ("{a}.{b}", &["x", "y.z"], "split differently"),
        ("{a}", &[], "takes 1"),
    ] {
        let message = expand(text, values).unwrap_err();
        assert!(message.contains(cause), "{text}: {message}");
    }
}
