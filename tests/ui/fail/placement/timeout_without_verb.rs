#[jaxrs::path("/orders")]
struct Orders;

#[jaxrs::resource]
impl Orders {
    #[jaxrs::timeout(std::time::Duration::from_secs(2))]
    fn list(&self) {}
}

fn main() {}
