use std::sync::Arc;

use crate::{Error, RequestContext};

/// Parses every parameter of one type. Use a converter for a type that has no `FromStr`, or to
/// replace the type's `FromStr`.
///
/// If the type has no `FromStr`, mark the parameter with `convert`, as in
/// `#[query_param(convert)] at: Point`. `build()` then checks that a converter is registered.
///
/// ```
/// use jaxrs::prelude::*;
///
/// struct Point(i32, i32);
///
/// #[provider]
/// struct Points;
///
/// impl ParamConverter for Points {
///     type Value = Point;
///
///     fn parse(&self, text: &str, _: &RequestContext) -> jaxrs::Result<Point> {
///         let (x, y) = text.split_once('x').ok_or("expected a form like 3x4")?;
///         Ok(Point(x.parse()?, y.parse()?))
///     }
/// }
/// ```
#[doc(alias = "ParamConverterProvider")]
pub trait ParamConverter: Send + Sync + 'static {
    /// The parameter type that this converter produces.
    type Value: 'static;

    /// Parses one value.
    ///
    /// On an error, the client gets the error's message with the usual status for a bad parameter.
    /// To choose the status yourself, return an [`HttpError`](crate::HttpError).
    #[doc(alias = "fromString")]
    fn parse(&self, text: &str, request: &RequestContext) -> Result<Self::Value, Error>;
}

pub(crate) type Converter<T> = Arc<dyn ParamConverter<Value = T>>;
