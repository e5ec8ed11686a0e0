//! Runs the recorded vectors; see `tests/vectors/README.md`.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use jaxrs_syntax::{
    Decode, MultiMap, PathSegment, UriBuilder, UriComponent, UriError, UriReference, UriTemplate,
    UriText,
};
use serde_json::{Value, json};

#[test]
fn uri_vectors() {
    let files = match std::env::var_os("URI_VECTORS") {
        Some(file) => vec![locate(file.into())],
        None => ["component", "template", "builder"]
            .map(|kind| PathBuf::from(format!("tests/vectors/uri-{kind}.jsonl")))
            .into(),
    };
    let (mut count, mut failures) = (0, Vec::new());
    for file in files {
        let lines = std::fs::read_to_string(&file)
            .unwrap_or_else(|error| panic!("{}: {error}", file.display()));
        for line in lines.lines().filter(|line| !line.trim().is_empty()) {
            let case: Value = serde_json::from_str(line).unwrap();
            let outcome = run(&case);
            if outcome.clone().unwrap_or(json!({ "error": true })) != case["expect"] {
                failures.push(format!("{line}\n  gave {outcome:?}"));
            }
            count += 1;
        }
    }
    println!("{} of {count} vectors pass", count - failures.len());
    assert!(count > 0, "no vectors were read");
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Cargo runs tests in the package, but a relative path is likelier to start at the workspace.
fn locate(file: PathBuf) -> PathBuf {
    if file.exists() {
        file
    } else {
        Path::new("..").join(file)
    }
}

fn run(case: &Value) -> Result<Value, UriError> {
    let field = |name: &str| text(&case[name]);
    let uri = |name: &str| field(name).parse::<UriReference>();
    let decode = || {
        if case["decode"] == true {
            Decode::All
        } else {
            Decode::Names
        }
    };
    let template = case["template"] == true;
    Ok(match field("op") {
        "encode" if template => json!(component(case).encode_template(field("input"))),
        "encode" => json!(component(case).encode(field("input"))),
        "contextual_encode" if template => {
            json!(component(case).encode_template_contextual(field("input")))
        }
        "contextual_encode" => json!(component(case).encode_contextual(field("input"))),
        "valid" if template => json!(component(case).validate_template(field("input")).is_ok()),
        "valid" => json!(component(case).validate(field("input")).is_ok()),
        "decode" => json!(component(case).decode(field("input"))?),
        "encode_template_names" => json!(UriComponent::encode_braces(field("input"))),
        "decode_query" => {
            let decode = match (case["decode_names"] == true, case["decode_values"] == true) {
                (true, true) => Decode::All,
                (true, false) => Decode::Names,
                (false, true) => Decode::Values,
                (false, false) => Decode::Nothing,
            };
            multi_map(&UriComponent::decode_query(field("input"), decode)?)
        }
        "decode_matrix" => multi_map(&UriComponent::decode_matrix(field("input"), decode())?),
        "decode_path" => segments(&UriComponent::decode_path(field("input"), decode())?),
        "decode_uri_path" => segments(&uri("input")?.path_segments(decode())),
        "full_relative_uri" => json!(uri("input")?.path_and_query()),
        "parse" => {
            let template = UriTemplate::parse(field("template"))?;
            json!({
                "variables": template.variables().collect::<Vec<_>>(),
                "literal_chars": template.literal_chars(),
                "explicit_regexes": template.explicit_regexes(),
            })
        }
        "match" => matched(&UriTemplate::parse(field("template"))?, field("path")),
        "match_path" => matched(&UriTemplate::parse_path(field("template"))?, field("path")),
        "compare" => match UriTemplate::parse(field("a"))?.cmp_precedence(&field("b").parse()?) {
            Ordering::Less => json!("a"),
            Ordering::Equal => json!("tie"),
            Ordering::Greater => json!("b"),
        },
        "builder" => json!(build(list(&case["steps"]))?),
        "resolve" => json!(uri("base")?.resolve(&uri("input")?).as_str()),
        "relativize" => json!(
            uri("request")?
                .relativize(&uri("base")?.resolve(&uri("input")?))
                .as_str()
        ),
        op => panic!("unknown op `{op}`"),
    })
}

fn build(steps: &[Value]) -> Result<String, UriError> {
    let (last, steps) = steps.split_last().expect("a last step");
    let builder = steps.iter().fold(UriBuilder::new(), apply);
    let built = match text(&last[0]) {
        "to_template" => return builder.to_template(),
        "build" | "build_from_encoded" => {
            builder.build_with(list(&last[1]).iter().map(|it| value(last, it)))
        }
        "build_from_map" | "build_from_encoded_map" => {
            let values = last[1].as_object().expect("a map");
            builder
                .resolve_templates(values.iter().map(|(name, it)| (name, value(last, it))))
                .build()
        }
        step => panic!("unknown last step `{step}`"),
    };
    built.map(String::from)
}

fn apply(builder: UriBuilder, step: &Value) -> UriBuilder {
    // Java reads every argument as a template. Here, empty text does what its `null` does.
    let template = |argument: &Value| UriText::template(argument.as_str().unwrap_or_default());
    let argument = &step[1];
    let first = template(argument);
    let values = list(&step[2]).iter().map(template);
    let query = |builder: UriBuilder, value| builder.query_param(first.clone(), value);
    let matrix = |builder: UriBuilder, value| builder.matrix_param(first.clone(), value);
    match text(&step[0]) {
        "from_uri" => UriBuilder::from_template(text(argument)),
        "from_path" => UriBuilder::new().path(first),
        "uri" => builder.uri_template(text(argument)),
        "scheme" if argument.is_null() => builder.without_scheme(),
        "scheme" => builder.scheme(first),
        "user_info" => builder.user_info(first),
        "host" if argument.is_null() => builder.without_host(),
        "host" => builder.host(first),
        "port" if argument.is_null() || *argument == -1 => builder.port(None),
        "port" => match argument.as_u64().and_then(|port| u16::try_from(port).ok()) {
            Some(port) => builder.port(port),
            // The type of `port` rules this number out, but a template can still spell it.
            None => builder.uri_template(&format!("//:{argument}")),
        },
        "path" => builder.path(first),
        "replace_path" => builder.replace_path(first),
        "segment" => list(argument)
            .iter()
            .map(template)
            .fold(builder, UriBuilder::segment),
        "replace_matrix" => builder.replace_matrix(first),
        "replace_query" => builder.replace_query(first),
        "fragment" => builder.fragment(first),
        "matrix_param" => values.fold(builder, matrix),
        "replace_matrix_param" => values.fold(builder.without_matrix_param(first.clone()), matrix),
        "query_param" => values.fold(builder, query),
        "replace_query_param" => values.fold(builder.without_query_param(first.clone()), query),
        "resolve_template" | "resolve_template_from_encoded" => {
            builder.resolve_template(text(argument), value(step, &step[2]))
        }
        step => panic!("unknown step `{step}`"),
    }
}

/// A variable's value, read the way `step` asks for.
fn value(step: &Value, value: &Value) -> UriText {
    let value = value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned);
    if text(&step[0]).contains("from_encoded") {
        UriText::encoded(value)
    } else if list(step)
        .last()
        .is_some_and(|options| options["encode_slash"] == false)
    {
        UriText::path(value)
    } else {
        value.into()
    }
}

fn component(case: &Value) -> UriComponent {
    match text(&case["type"]) {
        "unreserved" => UriComponent::Unreserved,
        "scheme" => UriComponent::Scheme,
        "authority" => UriComponent::Authority,
        "user_info" => UriComponent::UserInfo,
        "host" => UriComponent::Host,
        "port" => UriComponent::Port,
        "path" => UriComponent::Path,
        "path_segment" => UriComponent::PathSegment,
        "matrix_param" => UriComponent::MatrixParam,
        "query" => UriComponent::Query,
        "query_param" => UriComponent::QueryParam,
        "query_param_space_encoded" => UriComponent::QueryParamSpaceEncoded,
        "fragment" => UriComponent::Fragment,
        other => panic!("unknown component `{other}`"),
    }
}

fn matched(template: &UriTemplate, path: &str) -> Value {
    let first_values = |map: MultiMap| {
        map.iter()
            .map(|(name, values)| (name, values[0].as_str()))
            .collect()
    };
    template.matches(path).map_or(Value::Null, first_values)
}

fn segments(segments: &[PathSegment]) -> Value {
    let segment = |it: &PathSegment| json!({ "path": it.path(), "matrix": multi_map(it.matrix_parameters()) });
    segments.iter().map(segment).collect()
}

fn multi_map(map: &MultiMap) -> Value {
    map.iter().collect()
}

fn text(value: &Value) -> &str {
    value
        .as_str()
        .unwrap_or_else(|| panic!("expected a string, found {value}"))
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
