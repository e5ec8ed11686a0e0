//! Reads a sequence in any of the forms that XML may give it.

use std::cell::Cell;

use serde::de::{DeserializeSeed, Error as _, SeqAccess, Visitor};

use super::input::{Input, Place};
use super::tree::Node;
use crate::entity::Cause;
use crate::formats::xml::ITEM;

/// The items of a top-level sequence. Nested tuples and sequences take their items from the same
/// run.
pub(super) struct Run<'a> {
    nodes: &'a [&'a Node<'a>],
    taken: Cell<usize>,
}

impl<'a> Run<'a> {
    pub(super) fn new(nodes: &'a [&'a Node<'a>]) -> Self {
        let taken = Cell::new(0);
        Self { nodes, taken }
    }

    pub(super) fn peek(&self) -> Option<&'a Node<'a>> {
        self.nodes.get(self.taken.get()).copied()
    }

    pub(super) fn take(&self) -> Option<&'a Node<'a>> {
        self.peek()
            .inspect(|_| self.taken.set(self.taken.get() + 1))
    }
}

/// Visits a sequence, or a tuple if `len` is given.
pub(super) fn visit_items<'de, V: Visitor<'de>>(
    input: Input<'_>,
    len: Option<usize>,
    visitor: V,
) -> Result<V::Value, Cause> {
    let is_list = input.peek().is_some_and(|element| element.is_list);
    let item = |node, label| Input::new(Place::Item(node), label, input.reading);
    match input.place {
        Place::Root(root) => {
            let nodes: Vec<_> = root.content().collect();
            let run = Run::new(&nodes);
            let label = if input.label.is_empty() {
                ITEM
            } else {
                input.label
            };
            let input = Input::new(Place::Run(&run), label, input.reading);
            let value = visitor.visit_seq(RunItems {
                input,
                run: &run,
                len,
            })?;
            run.peek().map_or(Ok(value), |_| Err(too_many()))
        }
        Place::Run(run) if !is_list => {
            let input = input.again(input.place)?;
            visitor.visit_seq(RunItems { input, run, len })
        }
        Place::Field(nodes) if !is_list && !matches!(nodes, [Node::Text { .. }]) => visit_all(
            nodes
                .iter()
                .map(|node| Input::labelled(node, input.reading)),
            visitor,
        ),
        Place::Content(nodes) => visit_all(nodes.iter().map(|node| item(node, "")), visitor),
        Place::Absent { .. } if len.is_none_or(|len| len == 0) => {
            visit_all(std::iter::empty(), visitor)
        }
        Place::Word(word) => visitor.visit_str(word),
        _ => {
            let node = input.node()?;
            match node.text() {
                Some(text) if !is_list => {
                    let words = text.split(' ').filter(|word| !word.is_empty());
                    let word = |word| Input::new(Place::Word(word), "", input.reading);
                    visit_all(words.map(word), visitor)
                }
                _ => visit_all(node.content().map(|child| item(child, ITEM)), visitor),
            }
        }
    }
}

fn visit_all<'a, 'de, V: Visitor<'de>>(
    items: impl Iterator<Item = Input<'a>>,
    visitor: V,
) -> Result<V::Value, Cause> {
    let mut items = Items(items);
    let value = visitor.visit_seq(&mut items)?;
    items.0.next().map_or(Ok(value), |_| Err(too_many()))
}

fn too_many() -> Cause {
    Cause::custom("there are more items than the type holds")
}

struct Items<I>(I);

impl<'a, 'de, I: Iterator<Item = Input<'a>>> SeqAccess<'de> for Items<I> {
    type Error = Cause;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Cause>
    where
        S: DeserializeSeed<'de>,
    {
        self.0.next().map(|item| seed.deserialize(item)).transpose()
    }
}

struct RunItems<'a> {
    input: Input<'a>,
    run: &'a Run<'a>,
    len: Option<usize>,
}

impl<'de> SeqAccess<'de> for RunItems<'_> {
    type Error = Cause;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Cause>
    where
        S: DeserializeSeed<'de>,
    {
        match (&mut self.len, self.run.peek()) {
            (Some(0), _) | (None, None) => return Ok(None),
            (Some(left), _) => *left -= 1,
            (None, Some(_)) => {}
        }
        let taken = self.run.taken.get();
        let item = seed.deserialize(self.input)?;
        // An item that consumes no node, such as an empty tuple, would make the sequence endless.
        match self.len.is_none() && self.run.taken.get() == taken {
            true => Err(too_many()),
            false => Ok(Some(item)),
        }
    }
}
