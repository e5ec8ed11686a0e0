//! URIs, their components, templates and the builder. The input is two lines of text.

use jaxrs::uri::{
    Decode, PathSegment, UriBuilder, UriComponent, UriReference, UriTemplate, UriText,
};
use jaxrs_syntax::{Captures, PathPattern, is_plain_path, normalize_path};

use crate::Property;

/// Encoding is undone by decoding, what is built parses again, and what is expanded matches.
pub const URIS: Property = Property {
    name: "uris",
    check,
    examples: &[
        b"http://u:p@[::1]:80/a/b;m=1/../c%20d?q=1+2&r#f\n../x/./y?z",
        b"/users/{id: \\d+}/v{n}.{ext: [a-z]{2,3}}\n/users/7/v1.txt",
        b"{scheme}://{host}:{port}/{a};m={b}?q={a}#{b}\n80",
        b"/files/{path: .+}/{name}\n/files/%2e%2E/a%2Fb//%C3%A9;x",
        b"mailto:a@b\n//h/\xC3\xA9{%41",
    ],
};

fn check(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    let (first, second) = text.split_once('\n').unwrap_or((&text, ""));
    components(first);
    references(first, second);
    path(&format!("/{second}"));
    templates(first, second);
}

fn components(text: &str) {
    use UriComponent::{Authority, Fragment, Host, MatrixParam, Path, Query, QueryParam, Scheme};

    for component in [
        Scheme,
        Authority,
        Host,
        Path,
        MatrixParam,
        Query,
        QueryParam,
        Fragment,
    ] {
        assert_eq!(component.decode(&component.encode(text)).unwrap(), text);
        let _ = (
            component.decode(text),
            component.validate(text),
            component.validate_template(text),
        );
        let _ = (
            component.encode_contextual(text),
            component.encode_template_contextual(text),
        );
    }
    let _ = UriComponent::decode_query(text, Decode::All);
    let _ = (
        UriComponent::decode_path(text, Decode::All),
        text.parse::<PathSegment>(),
    );
}

fn references(base: &str, other: &str) {
    let parse = UriReference::from_lenient;
    let (Ok(base), Ok(other)) = (parse(base), parse(other)) else {
        return;
    };
    let target = base.resolve(&other);
    let relative = base.relativize(&target);
    assert!(relative == target || base.resolve(&relative) == target);
    let rebuilt = UriBuilder::from(&base).build().ok();
    for uri in [base, other, target, relative].into_iter().chain(rebuilt) {
        assert_eq!(uri.as_str().parse().as_ref(), Ok(&uri));
    }
}

fn path(path: &str) {
    let Ok(normal) = normalize_path(path) else {
        return assert!(!is_plain_path(path));
    };
    assert_eq!(normalize_path(&normal).as_ref(), Ok(&normal));
    assert!(
        !normal
            .split('/')
            .any(|segment| matches!(segment, "." | ".."))
    );
    assert!(!is_plain_path(path) || normal == path);
}

fn templates(template: &str, value: &str) {
    let _ = UriTemplate::parse(template).map(|template| template.matches(value));

    let builder =
        UriBuilder::from_template(template).query_param(value, UriText::template(template));
    let values = vec![value; builder.variables().count()];
    if let Ok(uri) = builder.without_matrix_param(value).build_with(values) {
        assert_eq!(uri.as_str().parse().as_ref(), Ok(&uri));
    }

    let Ok(pattern) = PathPattern::parse(template) else {
        return;
    };
    if let Ok(path) = normalize_path(value) {
        let mut captures = Captures::new();
        let end = pattern
            .match_prefix(&path, &mut captures)
            .unwrap_or_default();
        assert!(
            captures
                .iter()
                .all(|range| range.start <= range.end && range.end as usize <= end)
        );
    }
    if let Ok(path) = pattern.expand(&vec![value.to_owned(); pattern.variables().len()]) {
        assert_eq!(
            pattern.match_prefix(&path, &mut Captures::new()),
            Some(path.len())
        );
    }
}
