//! The client against jaxrs in memory and on a socket, against plain axum, and against faults.

mod entities;
mod errors;
mod events;
mod faults;
mod filters;
mod network;
mod proxy;
mod proxy_lists;
mod redirects;
mod secrets;
mod support;
mod targets;
mod upstream;
