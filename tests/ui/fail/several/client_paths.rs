use jaxrs::client::ClientError;

#[jaxrs::client]
#[path("/shops/{shop}")]
trait Orders {
    #[get("orders/{id}")]
    async fn typo(&self, #[path_param] shop: u8, #[path_param] di: u8) -> Result<(), ClientError>;

    #[put]
    async fn unmarked(&self, shop: u8) -> Result<(), ClientError>;

    #[get]
    async fn forgotten(&self) -> Result<(), ClientError>;
}

// The proxy exists all the same, so this is no further error.
fn _use(orders: OrdersClient) -> impl Future + Send {
    async move { orders.forgotten().await }
}

fn main() {}
