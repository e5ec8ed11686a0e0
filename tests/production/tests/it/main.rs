//! Streaming, limits, faults, access control and the server, through the public API.

mod commit;
mod disconnects;
mod events;
mod faults;
mod files;
mod gzip;
mod host;
mod http2;
mod input;
mod labels;
mod limits;
#[cfg(unix)]
mod listeners;
mod long_way;
mod multipart;
mod negotiation;
mod observe;
mod output;
#[cfg(unix)]
mod process;
mod properties;
mod renewal;
mod security;
mod serve;
mod support;
mod text;
mod tls;
#[cfg(feature = "sqlx")]
mod transactions;
mod unread;
mod validation;
