use jaxrs_syntax::{
    Decode, MultiMap, PathSegment, UriBuilder, UriComponent, UriReference, UriText, normalize_path,
    percent_decode_lossy,
};

fn uri(text: &str) -> UriReference {
    text.parse().unwrap()
}

#[track_caller]
fn built(builder: UriBuilder) -> String {
    builder.build().unwrap().into()
}

#[test]
fn values_are_never_templates_or_escapes() {
    let search = UriBuilder::from_template("/s?q={q}");
    assert_eq!(
        search.build_with(["1+1&50%25"]).unwrap().as_str(),
        "/s?q=1%2B1%2650%2525"
    );

    for (text, encoded) in [("{x", "%7Bx"), ("{x}", "%7Bx%7D"), ("%41", "%2541")] {
        let builder = UriBuilder::new()
            .path(text)
            .segment(text)
            .matrix_param(text, text);
        let builder = builder
            .query_param(text, text)
            .fragment(text)
            .resolve_template("x", "no");
        assert_eq!(built(builder), "@/@;@=@?@=@#@".replace('@', encoded));
    }
}

#[test]
fn braces_in_a_request_are_text() {
    let request = UriReference::from_lenient("http://h/s?f={%22a%22:1}").unwrap();
    let query = UriComponent::decode_query(request.query().unwrap(), Decode::All).unwrap();
    assert_eq!(query.get("f"), Some(r#"{"a":1}"#));
    let next = UriBuilder::from(request).replace_query_param("page", 2);
    assert_eq!(built(next), "http://h/s?f=%7B%22a%22:1%7D&page=2");
}

#[test]
fn plain_text_cannot_change_the_shape_of_a_uri() {
    assert_eq!(built(UriBuilder::new().path("a:b;c?d")), "./a:b%3Bc%3Fd");
    assert_eq!(
        built(UriBuilder::new().path("//other.example")),
        "/.//other.example"
    );
    assert_eq!(
        built(UriBuilder::new().path("a").replace_matrix("k=x/y;z")),
        "a;k=x%2Fy;z"
    );
    for segment in ["", ".", ".."] {
        assert!(
            UriBuilder::new()
                .path("users")
                .segment(segment)
                .build()
                .is_err()
        );
    }
}

#[test]
fn delimiters_in_a_regex_belong_to_the_variable() {
    let builder = UriBuilder::from_template("{a:[^/;?#]+};m=1?q={b:[^&]+}&r=1");
    let builder = builder.without_matrix_param("m").without_query_param("r");
    assert_eq!(builder.to_template().unwrap(), "{a:[^/;?#]+}?q={b:[^&]+}");
    assert_eq!(builder.build_with([1, 2]).unwrap().as_str(), "1?q=2");
}

#[test]
fn parameters_are_replaced_however_they_are_encoded() {
    let builder = UriBuilder::from(uri("/s;%61=1;b?a%20b=1&flag&a+b=2"));
    let builder = builder
        .replace_query_param("a b", 3)
        .replace_matrix_param("a", 4);
    assert_eq!(built(builder), "/s;b;a=4?flag&a+b=3");
}

#[test]
fn replace_matrix_looks_past_a_final_slash() {
    assert_eq!(
        built(UriBuilder::from(uri("/a;x=1/")).replace_matrix("")),
        "/a/"
    );
    assert_eq!(
        built(UriBuilder::from(uri("/a;x=1/")).replace_matrix("y")),
        "/a;y/"
    );
}

#[test]
fn build_reports_the_first_mistake() {
    let error = |builder: UriBuilder| builder.build().unwrap_err().to_string();
    let builder = UriBuilder::new().path(UriText::template("{id}"));
    assert_eq!(
        error(builder.clone()),
        "the template variable `id` has no value"
    );
    assert_eq!(error(builder.host("").segment("..")), "the host is empty");
}

#[test]
fn references_split_into_components() {
    let full = uri("https://kim@[::1]:8443/a?b#c");
    assert_eq!(
        (full.scheme(), full.user_info()),
        (Some("https"), Some("kim"))
    );
    assert_eq!((full.host(), full.port()), (Some("[::1]"), Some(8443)));
    assert_eq!(
        (full.path(), full.query(), full.fragment()),
        ("/a", Some("b"), Some("c"))
    );
    for bad in [
        "a b", "/%zz", "1:x", "//h:x", "//[::g]", "//a@b@c", "/é", "#a#",
    ] {
        assert!(bad.parse::<UriReference>().is_err(), "{bad}");
    }
}

#[test]
fn lenient_parsing_encodes_all_but_a_bad_scheme_or_authority() {
    let lenient = UriReference::from_lenient;
    assert_eq!(
        lenient("//bü.example/a\r\n%41%#x#").unwrap(),
        uri("//b%C3%BC.example/a%0D%0A%41%25#x%23")
    );
    assert!(lenient("ht tp://h").is_err());
    assert!(lenient("http://h:eighty").is_err());
}

#[test]
fn relativize_guards_a_rest_that_would_be_misread() {
    let request = uri("http://h/a/b?q");
    for (target, expected) in [
        ("http://h/a/", "./"),
        ("http://h/a/x:y", "./x:y"),
        ("http://h/a//c", ".//c"),
    ] {
        assert_eq!(request.relativize(&uri(target)).as_str(), expected);
    }
}

#[test]
fn paths_are_normalised() {
    for (path, expected) in [
        ("/%7euser/%2f%c3%a9", "/~user/%2F%C3%A9"),
        ("/a/%2E%2e/b//c/.", "/b//c/"),
        ("/../..", "/"),
        ("/é{|};m=1", "/%C3%A9%7B%7C%7D;m=1"),
        ("/%252e%252e/x", "/%252e%252e/x"),
    ] {
        assert_eq!(normalize_path(path).unwrap(), expected);
    }
    assert!(
        normalize_path("/a%zz")
            .unwrap_err()
            .to_string()
            .contains("`%zz`")
    );
    assert_eq!(percent_decode_lossy("%zz+%41%FF%", true), "%zz A\u{fffd}%");
}

#[test]
fn a_segment_displays_as_it_was_encoded() {
    let text = "a%2Fb;k%20=v%3B;flag";
    assert_eq!(text.parse::<PathSegment>().unwrap().to_string(), text);
    assert_eq!(
        UriComponent::decode_path(text, Decode::Names).unwrap()[0].to_string(),
        text
    );
}

#[test]
fn a_multi_map_keeps_its_order_with_many_names() {
    let names = || (0..10_000).map(|n| n.to_string());
    let map: MultiMap = names()
        .chain(names())
        .map(|name| (name.clone(), name))
        .collect();
    assert!(map.iter().map(|(name, _)| name).eq(names()));
    assert!(names().all(|name| map.get_all(&name) == [name.as_str(); 2]));
    assert!(!map.contains_key("x"));
}

#[test]
fn a_template_given_as_plain_text_cannot_be_built_with_values() {
    use jaxrs_syntax::{UriBuilder, UriText};

    let plain = UriBuilder::new().path(r"orders/{id: \d+}").build_with([7]);
    assert!(plain.unwrap_err().to_string().contains("UriText::template"));
    // A user's text that happens to look like the variable stays text.
    let mixed = UriBuilder::new()
        .path(UriText::template("{id}"))
        .segment("{id}");
    assert_eq!(mixed.build_with([7]).unwrap().as_str(), "7/%7Bid%7D");
}

#[test]
fn the_builder_refuses_a_uri_that_names_nothing() {
    let from = UriBuilder::from_template;
    for (builder, cause) in [
        (UriBuilder::new().scheme("http"), "needs a host"),
        (from("http://:@"), "needs a host"),
        (from("HTTPS:///a"), "needs a host"),
        (from("wss://h:1/a").without_host(), "needs a host"),
        (from("/a").scheme("http"), "needs a host"),
    ] {
        let error = builder.build().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    for uri in ["file:///a", "magnet:?xt=1", "//h", "http://h"] {
        assert_eq!(from(uri).build().unwrap().as_str(), uri);
    }
}

#[test]
fn merging_into_an_opaque_uri_keeps_what_is_not_replaced() {
    for (other, expected) in [
        ("lee@h.example", "mailto:lee@h.example?subject=a"),
        ("?subject=b", "mailto:kim@h.example?subject=b"),
        ("#top", "mailto:kim@h.example?subject=a#top"),
        ("", "mailto:kim@h.example?subject=a"),
        ("tel:1", "tel:1"),
        ("//h.example/a", "mailto://h.example/a"),
        ("http://h.example", "http://h.example"),
    ] {
        let builder = UriBuilder::from_template("mailto:kim@h.example?subject=a");
        let uri = builder.uri_template(other).build().unwrap();
        assert_eq!(uri.as_str(), expected);
    }
}

#[test]
fn a_scheme_that_needs_no_host_may_stand_alone() {
    for text in ["about:", "urn:#a"] {
        let uri: UriReference = text.parse().unwrap();
        assert_eq!(UriBuilder::from(&uri).build().unwrap().as_str(), text);
    }
}
