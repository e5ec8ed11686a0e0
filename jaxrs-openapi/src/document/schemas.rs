//! Schemas, and the components that they refer to.
//!
//! Serde attributes can make a type look one way in a request and another in a response, so each
//! direction has a generator. [`Schemas::finish`] joins the definitions that came out the same.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use jaxrs_core::model::TypeModel;
use jaxrs_syntax::percent_decode_lossy;
use schemars::generate::SchemaSettings;
use schemars::transform::{RecursiveTransform, Transform};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::{Map, Value, json};

use super::json::{component_name, free_name};
use crate::annotation::SchemaOf;

const INPUT: &str = "#/input/";
const OUTPUT: &str = "#/output/";

pub(super) struct Schemas {
    input: SchemaGenerator,
    output: SchemaGenerator,
    problem: Value,
}

impl Schemas {
    pub(super) fn new() -> Self {
        let settings = |path: &'static str| {
            SchemaSettings::draft2020_12().with(|settings| settings.definitions_path = path.into())
        };
        let mut output = settings(OUTPUT).for_serialize().into_generator();
        Self {
            input: settings(INPUT).for_deserialize().into_generator(),
            problem: output.subschema_for::<Problem>().into(),
            output,
        }
    }

    pub(super) fn input(&mut self, of: TypeModel) -> Option<Value> {
        of.schema(&mut self.input).map(bounded)
    }

    pub(super) fn output(&mut self, of: TypeModel) -> Option<Value> {
        of.schema(&mut self.output).map(bounded)
    }

    pub(super) fn annotated(&mut self, schema: SchemaOf) -> Value {
        bounded(schema(&mut self.output))
    }

    pub(super) fn problem(&self) -> Value {
        self.problem.clone()
    }

    /// What `schema` refers to, or else itself.
    pub(super) fn resolve<'a>(&'a self, schema: &'a Value) -> &'a Value {
        // The bound is for newtypes that wrap each other.
        std::iter::successors(Some(schema), |schema| {
            Some(self.definition(schema["$ref"].as_str()?)?.1)
        })
        .take(16)
        .last()
        .unwrap_or(schema)
    }

    /// Whether `schema` gives its values the JSON type `name`.
    pub(super) fn has_type(&self, schema: &Value, name: &str) -> bool {
        match &self.resolve(schema)["type"] {
            Value::Array(types) => types.iter().any(|one| one == name),
            one => one == name,
        }
    }

    fn definition(&self, reference: &str) -> Option<(&String, &Value)> {
        let (generator, name) = match reference.strip_prefix(INPUT) {
            Some(name) => (&self.input, name),
            None => (&self.output, reference.strip_prefix(OUTPUT)?),
        };
        let name = percent_decode_lossy(name, false);
        let name = name.replace("~1", "/").replace("~0", "~");
        generator.definitions().get_key_value(&name)
    }

    /// The components that `paths` needs. Its references are changed to point at them.
    pub(super) fn finish(self, paths: &mut Value) -> Map<String, Value> {
        let mut used = self.reachable_from(paths);
        let twins = twins(&used);
        let mut names = BTreeMap::<String, String>::new();
        // Responses come first, so that they keep the plain names.
        let (outputs, inputs): (Vec<_>, Vec<_>) =
            used.iter().partition(|(key, _)| key.starts_with(OUTPUT));
        for (reference, Definition { name, .. }) in outputs.into_iter().chain(inputs) {
            let is_taken = |name: &str| names.values().any(|taken| taken == name);
            let name = match names.get(&as_output(reference)) {
                Some(twin) if twins.contains(reference) => twin.clone(),
                Some(other) => free_name(&format!("{other}Input"), is_taken),
                None => free_name(&component_name(name), is_taken),
            };
            names.insert(reference.clone(), name);
        }
        let schemas = used.values_mut().map(|definition| &mut definition.schema);
        for value in schemas.chain([paths]) {
            each_reference(value, &mut |reference| {
                if let Some(name) = names.get(reference) {
                    *reference = format!("#/components/schemas/{name}");
                }
            });
        }
        let components: BTreeMap<_, _> = names.into_values().zip(used.into_values()).collect();
        let components = components.into_iter();
        components.map(|(name, one)| (name, one.schema)).collect()
    }

    fn reachable_from(&self, paths: &mut Value) -> BTreeMap<String, Definition> {
        let (mut found, mut pending) = (BTreeMap::new(), Vec::new());
        each_reference(paths, &mut |reference| pending.push(reference.clone()));
        while let Some(reference) = pending.pop() {
            let definition = self.definition(&reference);
            if let Some((name, schema)) = definition.filter(|_| !found.contains_key(&reference)) {
                let mut schema = Schema::try_from(schema.clone()).map_or(json!({}), bounded);
                each_reference(&mut schema, &mut |next| pending.push(next.clone()));
                let name = name.clone();
                found.insert(reference, Definition { name, schema });
            }
        }
        found
    }
}

struct Definition {
    name: String,
    schema: Value,
}

fn as_output(reference: &str) -> String {
    reference.replacen(INPUT, OUTPUT, 1)
}

/// The input definitions that equal the output of their name, as does all that they refer to.
fn twins(used: &BTreeMap<String, Definition>) -> BTreeSet<String> {
    let inputs = used.keys().filter(|key| key.starts_with(INPUT));
    let mut twins: BTreeSet<String> = inputs.cloned().collect();
    loop {
        let is_twin = |reference: &&String| {
            let mut schema = used[*reference].schema.clone();
            each_reference(&mut schema, &mut |inner| {
                if twins.contains(inner) {
                    *inner = as_output(inner);
                }
            });
            let output = used.get(&as_output(reference));
            output.is_some_and(|output| output.schema == schema)
        };
        let remaining: BTreeSet<String> = twins.iter().filter(is_twin).cloned().collect();
        if remaining.len() == twins.len() {
            return twins;
        }
        twins = remaining;
    }
}

fn each_reference(value: &mut Value, visit: &mut impl FnMut(&mut String)) {
    match value {
        Value::Array(items) => items
            .iter_mut()
            .for_each(|item| each_reference(item, visit)),
        Value::Object(members) => {
            for (name, member) in members {
                match member {
                    Value::String(reference) if name == "$ref" => visit(reference),
                    _ => each_reference(member, visit),
                }
            }
        }
        _ => {}
    }
}

/// Adds the upper bound that schemars leaves to a format which OpenAPI does not define.
fn bounded(mut schema: Schema) -> Value {
    RecursiveTransform(|schema: &mut Schema| {
        let is_u32 = schema
            .get("format")
            .is_some_and(|format| format == "uint32");
        if is_u32 && schema.get("maximum").is_none() {
            schema.insert("maximum".to_owned(), u32::MAX.into());
        }
    })
    .transform(&mut schema);
    schema.ensure_object();
    schema.into()
}

struct Problem;

impl JsonSchema for Problem {
    fn schema_name() -> Cow<'static, str> {
        "Problem".into()
    }

    fn schema_id() -> Cow<'static, str> {
        "jaxrs::Problem".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let text = |description: &str| json!({ "type": "string", "description": description });
        json_schema!({
            "description": "What went wrong, as in RFC 9457.",
            "type": "object",
            "required": ["status"],
            "properties": {
                "status": { "type": "integer", "minimum": 100, "maximum": 999 },
                "type": text("A URI that names the kind of problem."),
                "title": text("The kind of problem, in a few words."),
                "detail": text("What went wrong this time."),
                "parameter": text("The parameter at fault."),
                "in": text("The part of the request that holds that parameter."),
                "field": text("The field of the body that cannot be read."),
                "uri": text("The reference that cannot be resolved."),
                "limit": text("The limit that the request passed."),
                "errors": {
                    "description": "Each field that breaks a validation rule.",
                    "type": "array",
                    "items": {
                        "type": "object",
                        "properties": {
                            "field": text("The path to the field."),
                            "message": text("The rule that it breaks."),
                        },
                    },
                },
            },
        })
    }
}
