use jaxrs_syntax::{
    Captures, Decode, IndexSegment, MediaType, PathPattern, PathSegment, UriBuilder, UriComponent,
    UriReference, UriTemplate, UriText, is_plain_path, normalize_path, parse_accept,
    parse_produces,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use regex_lite::Regex;

const COMPONENTS: [UriComponent; 13] = {
    use UriComponent::*;
    [
        Unreserved,
        Scheme,
        Authority,
        UserInfo,
        Host,
        Port,
        Path,
        PathSegment,
        MatrixParam,
        Query,
        QueryParam,
        QueryParamSpaceEncoded,
        Fragment,
    ]
};

/// Up to `max` of the space-separated `fragments`, joined.
fn joined(fragments: &'static str, max: usize) -> impl Strategy<Value = String> {
    vec(select(fragments.split(' ').collect::<Vec<_>>()), 0..=max).prop_map(|parts| parts.concat())
}

/// Text that is dense in the delimiters of every grammar here.
fn awkward() -> impl Strategy<Value = String> {
    let delimiters = "a 1 é 🦀 \t \n % %2e %C3 / // . .. : ; = ? # & + * @ , \" \\ [ ] ( ) { } {a} {a: ^ $ a/b;c= h://";
    prop_oneof![9 => joined(delimiters, 8), 1 => vec(any::<char>(), 0..8).prop_map(String::from_iter)]
}

/// A template, and the regex that JAX-RS section 3.7.3 makes of it.
fn template_and_regex() -> impl Strategy<Value = (String, Regex)> {
    let literal = select(&["/", "/", "/", "a", "1", "-"][..])
        .prop_map(|text| (text.to_owned(), text.to_owned()));
    let regexes = [
        "", "", "", r"\d+", r"\w*", "[a1-]+", "[^/]*", "[^a]+", ".+", ".*?", "a|(1)-", r"\d+?",
    ];
    let variable = select(regexes.to_vec()).prop_map(|regex| {
        let plain = if regex.is_empty() {
            "[^/]+".to_owned()
        } else {
            regex.replace('(', "(?:")
        };
        (format!("{{v:{regex}}}"), format!("({plain})"))
    });
    vec(prop_oneof![3 => literal, 2 => variable], 0..5).prop_map(|pieces| {
        let (template, regex): (String, String) = pieces.into_iter().unzip();
        let regex = format!("/{regex}");
        let regex = regex.strip_suffix('/').unwrap_or(&regex);
        (
            format!("/{template}"),
            Regex::new(&format!("^{regex}(/.*)?$")).unwrap(),
        )
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(3986),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn decoding_undoes_encoding(text in awkward()) {
        for component in COMPONENTS {
            let encoded = component.encode(&text);
            prop_assert_eq!(component.decode(&encoded).unwrap(), text.as_str());
        }
    }

    #[test]
    fn no_parser_panics(text in awkward()) {
        for component in COMPONENTS {
            let _ = (component.decode(&text), component.validate(&text), component.validate_template(&text));
            let _ = component.encode_template_contextual(&text);
        }
        let _ = (UriComponent::decode_query(&text, Decode::All), text.parse::<PathSegment>());
        let _ = UriTemplate::parse(&text).map(|template| template.matches(&text));
        for template in [text.clone(), format!("{{v:{text}}}")] {
            let _ = PathPattern::parse(&template).map(|it| (it.index_segments(), it.expand(std::slice::from_ref(&text))));
        }
        let builder = UriBuilder::from_template(&text).without_matrix_param(&text).without_query_param(&text);
        let _ = builder.replace_matrix(UriText::template(&text)).build_with([&text]);
        let _ = (parse_accept(&text).count(), parse_produces(&text));
    }

    #[test]
    fn references_stay_valid(base in awkward(), other in awkward()) {
        let parse = UriReference::from_lenient;
        if let (Ok(base), Ok(other)) = (parse(&format!("h://h/{base}")), parse(&other)) {
            let target = base.resolve(&other);
            let relative = base.relativize(&target);
            prop_assert!(relative == target || base.resolve(&relative) == target);
            let rebuilt = UriBuilder::from(&other).build().unwrap();
            for uri in [other.resolve(&relative), other, target, relative, rebuilt] {
                prop_assert_eq!(uri.as_str().parse(), Ok(uri.clone()));
            }
        }
    }

    #[test]
    fn normalising_is_idempotent(path in awkward().prop_map(|path| format!("/{path}"))) {
        if let Ok(normal) = normalize_path(&path) {
            prop_assert_eq!(normalize_path(&normal), Ok(normal.clone()));
            prop_assert!(!is_plain_path(&path) || (normal == path && !path.contains([';', '%'])));
        } else {
            prop_assert!(!is_plain_path(&path));
        }
    }

    #[test]
    fn media_parameters_survive_display(value in awkward()) {
        if let Ok(media_type) = MediaType::TEXT_PLAIN.with_parameter("p", &value) {
            let parsed: MediaType = media_type.as_str().parse().unwrap();
            prop_assert_eq!(parsed.parameter("p").unwrap(), value);
        }
    }

    #[test]
    fn matching_agrees_with_the_regex(
        (template, regex) in template_and_regex(),
        paths in vec(joined("/ / a 1 1 -", 6), 24),
    ) {
        let pattern = PathPattern::parse(&template).unwrap();
        let index = pattern.index_segments();
        for path in paths.iter().map(|path| format!("/{path}")).chain([String::new()]) {
            let mut expected = Captures::from_elem(7..9, 1);
            let mut captures = expected.clone();
            let end = regex.captures(&path).map(|found| {
                let last = found.len() - 1;
                let values = (1..last).map(|group| found.get(group).unwrap());
                expected.extend(values.map(|value| value.start() as u32..value.end() as u32));
                found.get(last).map_or(path.len(), |rest| rest.start())
            });
            prop_assert_eq!(pattern.match_prefix(&path, &mut captures), end, "{}", path);
            prop_assert_eq!(captures, expected, "{}", path);

            let mut segments = path.split('/').skip(1);
            let indexed = index.iter().all(|wanted| match wanted {
                IndexSegment::Literal(text) => segments.next() == Some(text),
                IndexSegment::Any => segments.next().is_some(),
            });
            prop_assert!(indexed || end.is_none(), "the index hides {}", path);
        }
    }

    #[test]
    fn expansion_matches_back(
        (template, _) in template_and_regex(),
        mut values in vec(prop_oneof![awkward(), joined("1 1 a / .", 2)], 4),
    ) {
        let pattern = PathPattern::parse(&template).unwrap();
        values.truncate(pattern.variables().len());
        if let Ok(path) = pattern.expand(&values) {
            prop_assert_eq!(normalize_path(&path).unwrap(), path.as_str());
            prop_assert!(!path.contains(';'));
            let mut captures = Captures::new();
            prop_assert_eq!(pattern.match_prefix(&path, &mut captures), Some(path.len()));
            for (range, value) in captures.into_iter().zip(values) {
                let encoded = &path[range.start as usize..range.end as usize];
                prop_assert_eq!(UriComponent::Path.decode(encoded).unwrap(), value);
            }
        }
    }
}
