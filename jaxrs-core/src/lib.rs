//! The resource model, provider traits and request pipeline of jaxrs.
