use std::collections::HashSet;

use jaxrs_syntax::{MediaType, parse_accept, parse_produces, parse_quality};

fn media(text: &str) -> MediaType {
    text.parse().unwrap()
}

fn accept(header: &str) -> Option<Vec<String>> {
    let ranges = parse_accept(header).map(|range| range.ok());
    ranges
        .map(|range| range.map(|it| format!("{} {}", it.to_media_type(), it.q)))
        .collect()
}

#[test]
fn legal_headers_get_a_canonical_form() {
    let parsed = media(r#" Text/HTML ; A="";; b="x\"y, é" ;c="d"; "#);
    assert_eq!(parsed.as_str(), r#"text/html; a=""; b="x\"y, é"; c=d"#);
    assert_eq!(parsed.parameter("B").unwrap(), r#"x"y, é"#);
    assert_eq!(
        parsed
            .without_parameter("b")
            .with_parameter("A", "1")
            .unwrap()
            .as_str(),
        "text/html; c=d; a=1"
    );
    assert!(parsed.with_parameter("a", "x\r\ny").is_err());
    for bad in [
        "", "text", "text/", "*", "*/json", "a/b c", "a/b;c", "a/b;c=\"", "a/b,c/d", "é/a",
    ] {
        assert!(bad.parse::<MediaType>().is_err(), "{bad}");
    }
}

#[test]
fn equality_ignores_order_and_insignificant_case() {
    let set = HashSet::from([media("a/b;x=Y;charset=UTF-8")]);
    assert!(set.contains(&media("A/B; Charset=utf-8; X=\"Y\"")));
    assert_ne!(media("a/b;x=Y"), media("a/b;x=y"));
}

#[test]
fn common_types_are_static_and_convert_to_mime() {
    for text in ["application/json", "application/json; charset=utf-8", "*/*"] {
        assert_eq!(media(text).as_static(), Some(text));
    }
    assert_eq!(
        MediaType::from(mime::TEXT_PLAIN_UTF_8),
        MediaType::TEXT_PLAIN_UTF_8
    );
    assert_eq!(
        mime::Mime::try_from(MediaType::TEXT_CSV).unwrap(),
        mime::TEXT_CSV
    );
}

#[test]
fn wildcards_are_compatible_both_ways() {
    let ranges = [
        "*/*",
        "application/*",
        "*/*+json",
        "application/problem+json",
    ]
    .map(media);
    assert_eq!(ranges.each_ref().map(MediaType::specificity), [0, 1, 2, 3]);
    assert!(
        ranges
            .iter()
            .all(|a| ranges.iter().all(|b| a.is_compatible(b)))
    );
    assert!(!ranges[2].is_compatible(&media("application/atom+xml")));
    assert!(!ranges[1].is_compatible(&MediaType::TEXT_PLAIN));
}

#[test]
fn old_java_accept_is_understood() {
    let ranges = accept("text/html, *; q=.2, */*; q=.2").unwrap();
    assert_eq!(ranges, ["text/html 1000", "*/* 200", "*/* 200"]);
}

#[test]
fn accept_is_a_list_of_ranges() {
    assert_eq!(
        accept(r#", A/B;x="1,2";Q=0.5 ,, c/*;"#).unwrap(),
        ["a/b; x=\"1,2\" 500", "c/* 1000"]
    );
    for bad in [
        "text/plain;;;=,/",
        "a/b;q=high",
        "a/b;q=1.1",
        "a/b c/d",
        "text",
    ] {
        assert_eq!(accept(bad), None, "{bad}");
    }
    let qualities = ["0", "0.", "0.05", "1.000", ".", "", "2", "-0", "0.1234"].map(parse_quality);
    assert_eq!(
        qualities,
        [
            Some(0),
            Some(0),
            Some(50),
            Some(1000),
            None,
            None,
            None,
            None,
            None
        ]
    );
}

#[test]
fn produces_splits_off_qs_and_explains_mistakes() {
    assert_eq!(
        parse_produces("text/csv;qs=0.5").unwrap(),
        (MediaType::TEXT_CSV, 500)
    );
    for (text, advice) in [
        ("a/b;qs=2", "from 0 to 1"),
        ("a/b;q=1", "write `qs`"),
        ("a/b, c/d", "string of its own"),
    ] {
        assert!(
            parse_produces(text)
                .unwrap_err()
                .to_string()
                .contains(advice),
            "{text}"
        );
    }
}

#[test]
fn the_usual_labels_read_as_any_other_spelling_does() {
    for charset in ["utf-8", "UTF-8"] {
        let unusual = format!("Application/JSON ; Charset=\"{charset}\"");
        let parsed = MediaType::from_label(unusual.as_bytes()).unwrap();
        for space in ["", " "] {
            let usual = format!("application/json;{space}charset={charset}");
            let known = MediaType::from_label(usual.as_bytes()).unwrap();
            assert_eq!(known.as_str(), parsed.as_str());
            assert_eq!(known.charset(), known.parameter("charset"));
            assert_eq!(known.charset().unwrap(), charset);
        }
    }
}
