//! A reader and a writer, as a user would write them, that replace serde_json with sonic-rs.

use bench_harness::tickets::{NewTicket, Ticket};
use jaxrs::prelude::*;

#[provider]
#[consumes("application/json")]
#[produces("application/json")]
pub struct Sonic;

impl MessageBodyReader for Sonic {
    type Entity = NewTicket;

    async fn read_from(&self, cx: &mut ReaderContext<'_>) -> jaxrs::Result<NewTicket> {
        let ticket = sonic_rs::from_slice(&cx.input().bytes().await?);
        Ok(ticket.map_err(|error| HttpError::bad_request(error.to_string()))?)
    }
}

impl MessageBodyWriter for Sonic {
    type Entity = Ticket;

    async fn write_to(&self, ticket: Ticket, cx: &mut WriterContext<'_>) -> jaxrs::Result<()> {
        Ok(cx.output().send_whole(sonic_rs::to_vec(&ticket)?).await?)
    }
}
