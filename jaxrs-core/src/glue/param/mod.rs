//! Binds parameters. The submodules probe a parameter's type for its arity, parser and ordering.

mod arity;
mod order;
mod parser;

use super::Binder;
use crate::model::parameter::ParamRules;
use crate::model::{Annotations, ParamModel, TypeModel};
use crate::param::{Arity, Order, Param, Ruled, Shape};
pub use crate::param::{ParamDecl, Parser};
use crate::workers::MessageBodyWorkers;

impl Binder<'_> {
    pub fn param<T, E: 'static>(
        &mut self,
        decl: ParamDecl,
        parser: Parser<E>,
        (value_type, shape): (TypeModel, Option<Shape>),
        arity: Arity<T, E>,
        default: Option<fn() -> E>,
    ) -> Param<T, E> {
        let param = self.new_param(&decl, parser, shape, arity, default);
        self.note_param(param.model(&decl, value_type), param.mistake(value_type));
        param
    }

    /// Like [`Self::param`], for a parameter that has rules. `order` is given if it has a `min` or
    /// a `max`.
    pub fn ruled_param<T, E: 'static>(
        &mut self,
        decl: ParamDecl,
        parser: Parser<E>,
        (value_type, shape): (TypeModel, Option<Shape>),
        (rules, order): (ParamRules, Option<Order<E>>),
        arity: Arity<T, E>,
        default: Option<fn() -> E>,
    ) -> Ruled<T, E> {
        let param = self.new_param(&decl, parser, shape, arity, default);
        let mut model = param.model(&decl, value_type);
        let mut ruled = Ruled::new(param, rules.clone());
        (model.rules, model.is_required) = (rules, ruled.is_required());
        self.note_param(model, ruled.prepare(order, value_type).err());
        ruled
    }

    fn new_param<T, E: 'static>(
        &self,
        decl: &ParamDecl,
        parser: Parser<E>,
        shape: Option<Shape>,
        arity: Arity<T, E>,
        default: Option<fn() -> E>,
    ) -> Param<T, E> {
        let converter = self.providers.and_then(|providers| providers.converter());
        let converter = converter.filter(|_| parser.entity_type().is_none());
        let parser = converter.map_or_else(|| parser.for_shape(shape), Parser::Converter);
        Param::new(decl, parser, arity, default)
    }

    fn note_param(&mut self, mut model: ParamModel, mut mistake: Option<String>) {
        if let (Some(entity_type), Some(workers)) = (model.entity_type, self.workers) {
            model.media_types = workers.reader_media_types(entity_type, &Annotations::new());
            if model.media_types.is_empty() {
                mistake.get_or_insert(format!(
                    "no MessageBodyReader reads `{entity_type}`\n\
                     help: derive `serde::Deserialize` for it, or register a `#[provider]` that reads it"
                ));
            }
        }
        self.found.mistakes.extend(
            mistake.map(|what| format!("the {} parameter `{}`: {what}", model.source, model.name)),
        );
        self.found.parameters.push(model);
    }
}
