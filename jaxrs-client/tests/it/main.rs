//! The client against jaxrs in memory and on a socket, against plain axum, and against faults.

mod api;
mod api_types;
mod entities;
mod errors;
mod events;
mod faults;
mod filters;
mod forward_proxy;
mod headers;
mod json_streams;
mod network;
mod pool;
mod proxy;
mod proxy_beans;
mod proxy_lists;
mod redirects;
mod resends;
mod retries;
mod secrets;
mod spans;
mod support;
mod targets;
mod upstream;
