//! Which forward proxy, if any, a request goes through.

use http::Uri;
use hyper_util::client::proxy::matcher::Matcher;

pub(crate) enum ProxyChoice {
    None,
    Uri(String),
    Environment,
}

impl ProxyChoice {
    pub(super) fn matcher(&self) -> Result<Matcher, String> {
        match self {
            Self::None => Ok(Matcher::builder().build()),
            Self::Uri(uri) => Ok(Matcher::builder().all(checked("the proxy", uri)?).build()),
            Self::Environment => from_variables(|name| std::env::var(name).ok()),
        }
    }
}

/// Reads the proxy variables. hyper-util can do this itself, but it ignores a value that it cannot
/// parse, and requests would then bypass the proxy.
fn from_variables(variable: impl Fn(&str) -> Option<String>) -> Result<Matcher, String> {
    let first = |names: &[&'static str]| {
        let mut set = names
            .iter()
            .filter_map(|name| Some((*name, variable(name)?)));
        set.find(|(_, value)| !value.is_empty())
    };
    let proxy = |names: &[&'static str]| match first(names)
        .or_else(|| first(&["all_proxy", "ALL_PROXY"]))
    {
        Some((name, uri)) => checked(&format!("the proxy in `{name}`"), &uri),
        None => Ok(String::new()),
    };
    // Under CGI, a request's `Proxy` header arrives as HTTP_PROXY, so that name cannot be trusted.
    let for_http: &[_] = match variable("REQUEST_METHOD") {
        Some(_) => &["http_proxy"],
        None => &["http_proxy", "HTTP_PROXY"],
    };
    let (_, exceptions) = first(&["no_proxy", "NO_PROXY"]).unwrap_or_default();
    // In hyper-util, `*` matches every host name but no IP address.
    if exceptions.trim() == "*" {
        return Ok(Matcher::builder().build());
    }
    Ok(Matcher::builder()
        .http(proxy(for_http)?)
        .https(proxy(&["https_proxy", "HTTPS_PROXY"])?)
        .no(exceptions)
        .build())
}

/// Checks a proxy's URI. The error does not quote the URI, which may hold a password.
fn checked(what: &str, text: &str) -> Result<String, String> {
    let refuse = |cause: &str| Err(format!("{what} cannot be used: {cause}"));
    let uri = text.parse::<Uri>().ok();
    let Some((uri, authority)) = uri.as_ref().and_then(|uri| Some((uri, uri.authority()?))) else {
        return refuse("it is no URI such as `http://proxy.example:3128`");
    };
    let address = authority.as_str().split_once('@');
    let address = address.map_or(authority.as_str(), |(_, address)| address);
    if address.contains('@') || uri.path().len() > 1 || text.contains(['?', '#']) {
        return refuse("it has a path, or a password with a character that needs percent-encoding");
    }
    if authority.host().is_empty() || (authority.port().is_none() && address != authority.host()) {
        return refuse("its host or port is malformed");
    }
    match uri.scheme_str() {
        None | Some("http") => Ok(text.to_owned()),
        Some("https") if cfg!(feature = "tls") => Ok(text.to_owned()),
        Some("https") => refuse(super::dial::NEEDS_TLS),
        Some(_) => refuse("only `http` and `https` proxies are supported"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn proxy_for(uri: &str, variables: &[(&str, &str)]) -> Result<Option<String>, String> {
        let variable = |name: &str| Some(variables.iter().find(|set| set.0 == name)?.1.to_owned());
        let proxy = from_variables(variable)?.intercept(&uri.parse().unwrap());
        Ok(proxy.map(|proxy| proxy.uri().host().unwrap().to_owned()))
    }

    #[test]
    fn the_environment_chooses_by_scheme_and_host() {
        let usual = [("HTTP_PROXY", "plain:1"), ("ALL_PROXY", "http://any")];
        let with = |more| [usual[0], usual[1], more];
        for (uri, variables, proxy) in [
            ("http://a.test", with(("", "")), Some("plain")),
            ("https://a.test", with(("", "")), Some("any")),
            (
                "http://a.test",
                with(("http_proxy", "lower")),
                Some("lower"),
            ),
            ("http://a.test", with(("http_proxy", "")), Some("plain")),
            (
                "http://a.test",
                with(("REQUEST_METHOD", "GET")),
                Some("any"),
            ),
            ("http://b.a.test", with(("no_proxy", "x, a.test")), None),
            (
                "http://ba.test",
                with(("no_proxy", "a.test")),
                Some("plain"),
            ),
            ("http://127.0.0.2", with(("NO_PROXY", "127.0.0.0/8")), None),
            ("http://127.0.0.2", with(("NO_PROXY", "*")), None),
        ] {
            let found = proxy_for(uri, &variables).unwrap();
            assert_eq!(found.as_deref(), proxy, "{uri} with {variables:?}");
        }
    }

    #[test]
    fn a_password_is_never_taken_for_a_port() {
        for delimiter in ['/', '?', '#'] {
            let error = checked(
                "the proxy",
                &format!("http://ann:1234{delimiter}x@proxy:3128"),
            );
            assert!(error.unwrap_err().contains("needs percent-encoding"));
        }
    }

    #[test]
    fn a_variable_that_cannot_be_used_is_named() {
        let error = proxy_for("http://a.test", &[("HTTPS_PROXY", "socks5://a:secret@b")]);
        assert_eq!(
            error.unwrap_err(),
            "the proxy in `HTTPS_PROXY` cannot be used: only `http` and `https` proxies are supported"
        );
    }
}
