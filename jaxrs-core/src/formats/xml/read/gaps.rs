//! Fills in fields that are absent because they are empty. An empty sequence or empty text leaves
//! no trace in XML; such a field is called a gap here.
//!
//! An absent field cannot simply be offered as empty, because it may have a default, or be present
//! under an alias. So it is offered only in a later pass, after its struct has reported it missing.

use std::cell::{Cell, RefCell};

use crate::entity::Cause;

/// Limits the number of passes, in case a type's own errors quote the input as a missing field.
const MOST_GAPS: usize = 256;

type Names = &'static [&'static str];

#[derive(Default)]
pub(super) struct Gaps {
    known: RefCell<Vec<Gap>>,
    has_news: Cell<bool>,
}

struct Gap {
    /// What the struct's visitor expects, such as "struct Pet". With `fields`, it identifies the type.
    owner: String,
    fields: Names,
    field: String,
    /// The fields that were present while this one was missing, which therefore are not its
    /// aliases.
    others: Vec<&'static str>,
    can_be_empty: bool,
}

/// Which fields an element has.
pub(super) type Has<'a> = &'a dyn Fn(&str) -> bool;

impl Gaps {
    /// Whether the last pass learned something new, so that another pass may get further.
    pub(super) fn take_news(&self) -> bool {
        self.has_news.take()
    }

    /// The absent fields to offer as empty, each with the number of its gap.
    pub(super) fn fillers(&self, owner: &str, fields: Names, has: Has<'_>) -> Vec<(usize, String)> {
        let may_be_alias = |gap: &Gap, name| has(name) && !gap.others.contains(&name);
        let known = self.known.borrow();
        let gaps = known.iter().enumerate();
        gaps.filter(|(_, gap)| gap.can_be_empty && gap.owner == owner && gap.fields == fields)
            .filter(|(_, gap)| {
                !has(&gap.field) && !fields.iter().any(|name| may_be_alias(gap, name))
            })
            .map(|(number, gap)| (number, gap.field.clone()))
            .collect()
    }

    /// Records a gap if `cause`, the error that a struct returned after its last field, names a
    /// missing field.
    pub(super) fn note(&self, owner: &str, fields: Names, has: Has<'_>, cause: &Cause) {
        let cause = cause.to_string();
        let field = cause
            .strip_prefix("missing field `")
            .and_then(|rest| rest.strip_suffix('`'));
        let Some(field) = field else {
            return;
        };
        let present = fields.iter().copied().filter(|name| has(name));
        let mut known = self.known.borrow_mut();
        let has_room = known.len() < MOST_GAPS;
        let is_same = |gap: &Gap| gap.owner == owner && gap.fields == fields && gap.field == field;
        match known.iter_mut().find(|gap| is_same(gap)) {
            Some(gap) if gap.can_be_empty => {
                let news: Vec<_> = present.filter(|name| !gap.others.contains(name)).collect();
                self.has_news.set(self.has_news.get() || !news.is_empty());
                gap.others.extend(news);
            }
            None if has_room => {
                known.push(Gap {
                    owner: owner.to_owned(),
                    fields,
                    field: field.to_owned(),
                    others: present.collect(),
                    can_be_empty: true,
                });
                self.has_news.set(true);
            }
            _ => {}
        }
    }

    /// Notes that a gap's type has no empty value, so that the next pass reports it as missing.
    pub(super) fn give_up(&self, number: usize) {
        if let Some(gap) = self.known.borrow_mut().get_mut(number) {
            gap.can_be_empty = false;
            self.has_news.set(true);
        }
    }
}
