//! Streaming, limits, faults, access control and the server, through the public API.

mod commit;
mod disconnects;
mod events;
mod faults;
mod files;
mod gzip;
mod host;
mod input;
mod labels;
mod limits;
mod long_way;
mod multipart;
mod negotiation;
mod observe;
mod output;
#[cfg(unix)]
mod process;
mod properties;
mod security;
mod serve;
mod support;
mod text;
mod tls;
mod unread;
mod validation;
