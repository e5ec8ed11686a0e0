//! Parses the `Expires` date of a cookie, which servers write in more formats than HTTP allows (RFC
//! 6265 §5.1.1).

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use super::grammar::number;

const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];

/// Finds a time, a day, a month and a year in any order. A date before 1970 becomes 1970.
pub(super) fn parse_cookie_date(text: &str) -> Option<SystemTime> {
    let (mut time, mut day, mut month, mut year) = (None, None, None, None);
    for token in text.split(|c: char| !c.is_ascii_alphanumeric() && c != ':') {
        let digits = leading_digits(token);
        if let (None, Some(found)) = (time, time_of_day(token)) {
            time = Some(found);
        } else if let (None, 1..=2) = (day, digits.len()) {
            day = number::<u64>(digits);
        } else if let (None, Some(found)) = (month, month_index(token)) {
            month = Some(found);
        } else if let (None, 2..=4) = (year, digits.len()) {
            year = number::<u64>(digits);
        }
    }
    let ([hour, minute, second], day, month) = (time?, day?, month?);
    let year = match year? {
        year @ 0..70 => year + 2000,
        year @ 70..100 => year + 1900,
        year => year,
    };
    let lengths = month_lengths(year);
    let is_real = (1..=lengths[month]).contains(&day) && hour < 24 && minute < 60 && second < 60;
    if !is_real || year < 1601 {
        return None;
    }
    if year < 1970 {
        return Some(UNIX_EPOCH);
    }
    let leap_days = leap_years_through(year - 1) - leap_years_through(1969);
    let days = (year - 1970) * 365 + leap_days + lengths[..month].iter().sum::<u64>() + day - 1;
    Some(UNIX_EPOCH + Duration::from_secs(((days * 24 + hour) * 60 + minute) * 60 + second))
}

fn leading_digits(token: &str) -> &str {
    let end = token.find(|c: char| !c.is_ascii_digit());
    &token[..end.unwrap_or(token.len())]
}

fn time_of_day(token: &str) -> Option<[u64; 3]> {
    let (hour, rest) = token.split_once(':')?;
    let (minute, rest) = rest.split_once(':')?;
    let field = |digits: &str| number(digits).filter(|_| digits.len() <= 2);
    Some([field(hour)?, field(minute)?, field(leading_digits(rest))?])
}

fn month_index(token: &str) -> Option<usize> {
    let start = token.get(..3)?;
    (MONTHS.iter()).position(|month| month.eq_ignore_ascii_case(start))
}

fn leap_years_through(year: u64) -> u64 {
    year / 4 - year / 100 + year / 400
}

fn month_lengths(year: u64) -> [u64; 12] {
    let february = 28 + leap_years_through(year) - leap_years_through(year - 1);
    [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn every_http_date_is_read(seconds in 0..253_402_300_800_u64) {
            let time = UNIX_EPOCH + Duration::from_secs(seconds);
            assert_eq!(parse_cookie_date(&httpdate::fmt_http_date(time)), Some(time));
        }
    }

    #[test]
    fn older_spellings_are_read() {
        let expected = httpdate::parse_http_date("Sun, 06 Nov 1994 08:49:37 GMT").ok();
        for text in [
            "Sun, 06-Nov-1994 08:49:37 GMT",
            "Sunday, 06-Nov-94 08:49:37 GMT",
            "Sun Nov  6 08:49:37 1994",
            "6 november 1994 8:49:37 +0000",
        ] {
            assert_eq!(parse_cookie_date(text), expected, "{text}");
        }
        assert_eq!(parse_cookie_date("31 Dec 1969 23:59:59"), Some(UNIX_EPOCH));
    }

    #[test]
    fn what_is_no_date_is_refused() {
        for text in [
            "",
            "never",
            "06 Nov 1994",
            "29 Feb 2100 00:00:00",
            "00 Jan 2020 00:00:00",
            "01 Jan 2020 24:00:00",
            "01 Jan 1600 00:00:00",
        ] {
            assert_eq!(parse_cookie_date(text), None, "{text}");
        }
    }
}
