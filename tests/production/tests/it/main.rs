//! Streaming, limits, faults, access control and the server, through the public API.

mod body_memory;
mod commit;
mod disconnects;
mod events;
mod faults;
mod files;
mod form_data;
mod gzip;
mod host;
mod http2;
mod input;
mod json_streams;
mod labels;
mod limits;
#[cfg(unix)]
mod listeners;
mod long_way;
mod merge_patch;
mod metrics;
mod multipart;
mod negotiation;
mod observe;
mod output;
mod overload;
mod part_entities;
#[cfg(unix)]
mod process;
mod properties;
mod proxies;
mod raw_body;
mod renewal;
mod security;
mod serve;
mod support;
mod temp_files;
mod text;
mod tls;
mod trace_context;
#[cfg(feature = "sqlx")]
mod transactions;
mod unread;
mod validation;
