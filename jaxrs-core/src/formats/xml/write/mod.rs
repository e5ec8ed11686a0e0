//! Serialises a value as XML that reads back equal, or reports why that is impossible.

mod element;
mod fields;
mod markup;
mod value;

use self::element::{element, list};
use self::markup::{Mark, Markup, is_name};
use self::value::Value;
pub(super) use self::value::capture;
use super::ITEM;

/// The result of writing. The error says why XML cannot represent the value.
type Written = Result<(), String>;

pub(super) fn document(value: &Value) -> Result<String, String> {
    let mut out = Markup::default();
    root(&mut out, value, false)?;
    Ok(out.xml)
}

fn root(out: &mut Markup, value: &Value, in_some: bool) -> Written {
    let own_name = match value {
        Value::Some(inner) => return root(out, inner, true),
        Value::Variant(name, None) => return element(out, name, &Value::Unit, in_some),
        Value::Variant(name, Some(data)) => return root_variant(out, name, data, in_some),
        Value::Named(name, _) => Some(*name),
        Value::Fields(fields) => fields.name,
        _ => None,
    };
    let own_name = own_name.filter(|name| is_name(name));
    match value.items() {
        Some(_) => root_sequence(out, own_name.unwrap_or(ITEM), value.peel().0),
        None => element(out, own_name.unwrap_or("value"), value, in_some),
    }
}

fn root_sequence(out: &mut Markup, name: &str, sequence: &Value) -> Written {
    let items = sequence.items().unwrap_or_default();
    out.xml.push_str("<items>");
    for item in flatten(sequence).unwrap_or_else(|| items.iter().collect()) {
        match item.items() {
            Some(inner) => list(out, name, inner, Some(Mark::List))?,
            None => element(out, name, item, false)?,
        }
    }
    out.xml.push_str("</items>");
    Ok(())
}

/// Writes a top-level variant. A document has one root, so a variant with several items needs a
/// list.
fn root_variant(out: &mut Markup, name: &str, data: &Value, in_some: bool) -> Written {
    let Some(items) = data.items() else {
        return element(out, name, data, in_some);
    };
    match flatten(data).as_deref() {
        Some([only]) if !(in_some && only.is_none()) => element(out, name, only, false),
        _ => list(out, name, items, Some(Mark::List)),
    }
}

/// The items of a top-level sequence, with nested tuples and sequences flattened. `None` if the
/// reader could not tell where each nested one starts and ends.
fn flatten(sequence: &Value) -> Option<Vec<&Value>> {
    let mut flat = Flat::default();
    flat.add(sequence, true)?;
    let is_none = |&at: &usize| flat.items.get(at).is_none_or(|item| item.is_none());
    (!flat.starts_of_some.iter().any(is_none)).then_some(flat.items)
}

#[derive(Default)]
struct Flat<'v> {
    items: Vec<&'v Value>,
    /// The index where each optional sequence starts. A `None` item there would be read as the
    /// whole sequence being `None`.
    starts_of_some: Vec<usize>,
}

impl<'v> Flat<'v> {
    fn add(&mut self, value: &'v Value, is_last: bool) -> Option<()> {
        let (peeled, is_some) = value.peel();
        let Some(items) = value.items() else {
            self.items.push(value);
            return Some(());
        };
        // A tuple's type says where it ends, but a sequence takes all the remaining items.
        let is_seq = matches!(peeled, Value::Seq(_));
        if is_seq && !is_last {
            return None;
        }
        self.starts_of_some
            .extend(is_some.then_some(self.items.len()));
        for (index, item) in items.iter().enumerate() {
            let start = self.items.len();
            self.add(item, is_last && index + 1 == items.len())?;
            if is_seq && self.items.len() == start {
                return None;
            }
        }
        Some(())
    }
}
