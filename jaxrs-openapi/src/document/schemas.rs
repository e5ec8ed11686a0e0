//! Schemas, and the components that they refer to.
//!
//! Serde attributes can make a type look one way in a request and another way in a response, so
//! each direction has its own generator. [`Schemas::finish`] merges the definitions that are the
//! same in both.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use jaxrs_core::model::TypeModel;
use jaxrs_syntax::percent_decode_lossy;
use schemars::generate::SchemaSettings;
use schemars::transform::{RecursiveTransform, Transform};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::{Map, Value, json};

use super::json::{component_name, each_reference, free_name};
use super::names;
use super::schema_ids::{Identity, identities};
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
        of.schema(&mut self.input).map(with_u32_maximum)
    }

    pub(super) fn output(&mut self, of: TypeModel) -> Option<Value> {
        of.schema(&mut self.output).map(with_u32_maximum)
    }

    pub(super) fn annotated(&mut self, schema: SchemaOf) -> Value {
        with_u32_maximum(schema(&mut self.output))
    }

    pub(super) fn annotated_input(&mut self, schema: SchemaOf) -> Value {
        with_u32_maximum(schema(&mut self.input))
    }

    pub(super) fn problem(&self) -> Value {
        self.problem.clone()
    }

    /// Follows `$ref`s to the schema that they name.
    pub(super) fn resolve<'a>(&'a self, schema: &'a Value) -> &'a Value {
        // The limit of 16 ends the loop for newtypes that wrap each other.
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

    /// Returns the components that `paths` needs, and rewrites its references to point at them.
    pub(super) fn finish(self, paths: &mut Value) -> Map<String, Value> {
        let mut used = self.reachable_from(paths);
        let names = component_names(&used);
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
        let (inputs, outputs) = (identities(&self.input), identities(&self.output));
        let (mut found, mut pending) = (BTreeMap::new(), Vec::new());
        each_reference(paths, &mut |reference| pending.push(reference.clone()));
        while let Some(reference) = pending.pop() {
            let definition = self.definition(&reference);
            if let Some((name, schema)) = definition.filter(|_| !found.contains_key(&reference)) {
                let mut schema =
                    Schema::try_from(schema.clone()).map_or(json!({}), with_u32_maximum);
                each_reference(&mut schema, &mut |next| pending.push(next.clone()));
                let is_input = reference.starts_with(INPUT);
                let Identity { id, name } = if is_input {
                    &inputs[name]
                } else {
                    &outputs[name]
                };
                let (id, name) = (id.clone(), component_name(name));
                found.insert(reference, Definition { id, name, schema });
            }
        }
        found
    }
}

struct Definition {
    id: String,
    /// The type's preferred name.
    name: String,
    schema: Value,
}

/// Maps each definition's reference to its name in the document.
fn component_names(used: &BTreeMap<String, Definition>) -> BTreeMap<String, String> {
    let mut wanted: BTreeMap<&str, String> = used
        .values()
        .map(|one| (&*one.id, one.name.clone()))
        .collect();
    // jaxrs's `Problem` keeps its name. A user's type of that name becomes `Problem2`.
    let own = wanted.remove_entry(&*Problem::schema_id());
    if let Some((_, own)) = &own {
        wanted
            .values_mut()
            .filter(|name| *name == own)
            .for_each(|name| name.push('2'));
    }
    let mut of_type = names::distinct(&wanted);
    of_type.extend(own);
    let mut taken: BTreeSet<String> = of_type.values().cloned().collect();
    let outputs = outputs_by_id(used);
    let mergeable_inputs = mergeable_inputs(used, &outputs);
    let name = |(reference, Definition { id, .. }): (&String, &Definition)| {
        let mut name = component_name(&of_type[&**id]);
        // If a type's two schemas differ, the response's keeps the plain name.
        if reference.starts_with(INPUT)
            && outputs.contains_key(&**id)
            && !mergeable_inputs.contains(reference)
        {
            name = free_name(&format!("{name}Input"), |name| taken.contains(name));
            taken.insert(name.clone());
        }
        (reference.clone(), name)
    };
    used.iter().map(name).collect()
}

fn outputs_by_id(used: &BTreeMap<String, Definition>) -> BTreeMap<&str, &String> {
    let outputs = used.iter().filter(|(key, _)| key.starts_with(OUTPUT));
    outputs
        .map(|(reference, one)| (&*one.id, reference))
        .collect()
}

/// Finds the input definitions that can be merged with their type's output definition: the two are
/// equal, and so is everything that they refer to.
fn mergeable_inputs(
    used: &BTreeMap<String, Definition>,
    outputs: &BTreeMap<&str, &String>,
) -> BTreeSet<String> {
    let output_of = |input: &String| outputs.get(&*used[input].id).copied();
    let inputs = used.keys().filter(|key| key.starts_with(INPUT));
    let mut mergeable_inputs: BTreeSet<String> = inputs.cloned().collect();
    loop {
        let is_mergeable = |reference: &&String| {
            let mut schema = used[*reference].schema.clone();
            each_reference(&mut schema, &mut |inner| {
                if let Some(output) = mergeable_inputs.get(inner).and_then(output_of) {
                    inner.clone_from(output);
                }
            });
            output_of(reference).is_some_and(|output| used[output].schema == schema)
        };
        let remaining: BTreeSet<String> = mergeable_inputs
            .iter()
            .filter(is_mergeable)
            .cloned()
            .collect();
        if remaining.len() == mergeable_inputs.len() {
            return mergeable_inputs;
        }
        mergeable_inputs = remaining;
    }
}

/// Adds a `maximum` to each `u32`. schemars relies on the format `uint32` for that, which OpenAPI
/// does not define.
fn with_u32_maximum(mut schema: Schema) -> Value {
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
