//! Parameters: what their types implement, and the call that binds one.

mod arity;
mod parser;

use super::Binder;
use crate::model::TypeModel;
use crate::param::{Arity, Param, Shape};
pub use crate::param::{ParamDecl, Parser};

impl Binder<'_> {
    pub fn param<T, E: 'static>(
        &mut self,
        decl: ParamDecl,
        parser: Parser<E>,
        (value_type, shape): (TypeModel, Option<Shape>),
        arity: Arity<T, E>,
        default: Option<fn() -> E>,
    ) -> Param<T, E> {
        let converter = self.providers.and_then(|providers| providers.converter());
        let parser = converter.map_or_else(|| parser.for_shape(shape), Parser::Converter);
        let param = Param::new(&decl, parser, arity, default);
        let mistake = param.mistake(value_type);
        self.found.mistakes.extend(
            mistake.map(|what| format!("the {} parameter `{}`: {what}", decl.source, decl.name)),
        );
        self.found.parameters.push(param.model(&decl, value_type));
        param
    }
}
