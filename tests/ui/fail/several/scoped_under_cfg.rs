struct Tenant(String);

#[jaxrs::request_scoped]
impl Tenant {
    #[cfg(debug_assertions)]
    fn create(#[query_param] tenant: String) -> Self {
        Self(tenant)
    }

    #[cfg(not(debug_assertions))]
    fn create(#[header_param] tenant: String) -> Self {
        Self(tenant)
    }
}

fn main() {}
