use std::time::{Duration, SystemTime, UNIX_EPOCH};

use http::{HeaderMap, HeaderName, HeaderValue};

use super::grammar::single;

/// The last second of the year 9999.
const LATEST: u64 = 253_402_300_799;

/// The nearest time that an HTTP date can express: a whole second from 1970 to 9999.
pub(super) fn representable(time: SystemTime) -> SystemTime {
    let seconds = time
        .duration_since(UNIX_EPOCH)
        .map_or(0, |since| since.as_secs());
    UNIX_EPOCH + Duration::from_secs(seconds.min(LATEST))
}

/// Formats any time; `httpdate` alone panics outside its range.
pub(super) fn format_date(time: SystemTime) -> String {
    httpdate::fmt_http_date(representable(time))
}

/// `time` as the value of a header such as `Last-Modified`.
pub(crate) fn http_date(time: SystemTime) -> HeaderValue {
    HeaderValue::try_from(format_date(time)).expect("a date is printable ASCII")
}

/// The date in a header. `None` if the header is missing, repeated or invalid.
pub(super) fn date_in(headers: &HeaderMap, name: HeaderName) -> Option<SystemTime> {
    httpdate::parse_http_date(single(headers, name)?).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_out_of_range_are_clamped() {
        let far = Duration::from_secs(LATEST + 1);
        assert_eq!(
            http_date(UNIX_EPOCH - Duration::from_secs(1)),
            "Thu, 01 Jan 1970 00:00:00 GMT"
        );
        assert_eq!(http_date(UNIX_EPOCH + far), "Fri, 31 Dec 9999 23:59:59 GMT");
    }
}
