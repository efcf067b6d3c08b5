//! The HTTP status and headers of a reply.

use std::fmt;
use std::time::{Duration, SystemTime};

use chrono::{DateTime, Utc};
use http::header::HeaderMap;

/// The HTTP status and headers of a reply. Headers can hold cookies and tokens, so their values are redacted.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct HttpHead {
    status: u16,
    headers: HeaderMap,
}

impl HttpHead {
    pub(crate) fn new(status: u16, mut headers: HeaderMap) -> Self {
        headers.values_mut().for_each(|value| value.set_sensitive(true));
        Self { status, headers }
    }

    /// The status, such as 200.
    pub fn status(&self) -> u16 {
        self.status
    }

    /// The first header of this name, in any letter case, if it is UTF-8.
    pub fn header(&self, name: &str) -> Option<&str> {
        std::str::from_utf8(self.headers.get(name)?.as_bytes()).ok()
    }

    /// Every header. Each value is marked sensitive, so its `Debug` hides it.
    pub fn headers(&self) -> &HeaderMap {
        &self.headers
    }

    pub(crate) fn headers_mut(&mut self) -> &mut HeaderMap {
        &mut self.headers
    }

    /// The server's clock, by the `Date` header.
    pub fn date(&self) -> Option<DateTime<Utc>> {
        parse_date(self.header("date")?)
    }

    /// The wait that `Retry-After` (RFC 9110 §10.2.3) asks for. A date in it is measured by the server's own clock.
    pub fn retry_after(&self) -> Option<Duration> {
        let header = self.header("retry-after")?.trim();
        if !header.is_empty() && header.bytes().all(|byte| byte.is_ascii_digit()) {
            return Some(header.parse().map_or(Duration::MAX, Duration::from_secs));
        }
        Some((parse_date(header)? - self.date().unwrap_or_else(Utc::now)).to_std().unwrap_or_default())
    }

    /// The authentication that a 401 or a 407 asks for (RFC 9110 §11.6.1 and §11.7.1), in words.
    pub(crate) fn describe_challenge(&self) -> Option<String> {
        let name = match self.status {
            401 => "www-authenticate",
            407 => "proxy-authenticate",
            _ => return None,
        };
        let mut schemes = Vec::new();
        for header in self.headers.get_all(name) {
            // What is in quotes is a parameter's value, and may have commas.
            let unquoted: String =
                String::from_utf8_lossy(header.as_bytes()).replace("\\\"", "").split('"').step_by(2).collect();
            let firsts = unquoted.split(',').filter_map(|item| item.split_whitespace().next());
            schemes.extend(
                firsts
                    .filter(|word| word.len() <= 20 && word.bytes().all(|byte| byte.is_ascii_alphanumeric()))
                    .map(str::to_owned),
            );
        }
        schemes.dedup();
        schemes.truncate(8);
        let is_supported =
            schemes.iter().any(|scheme| ["basic", "bearer", "digest"].contains(&scheme.to_ascii_lowercase().as_str()));
        let limit = if is_supported { "" } else { ", which this client does not speak" };
        if schemes.is_empty() {
            return None;
        }
        Some(format!("it asks for {} authentication{limit}", schemes.join(" or ")))
    }

    pub(crate) fn is_success(&self) -> bool {
        (200..300).contains(&self.status)
    }

    /// A header as text whatever its bytes, and empty if it is absent.
    pub(crate) fn text(&self, name: &str) -> std::borrow::Cow<'_, str> {
        self.headers.get(name).map(|value| String::from_utf8_lossy(value.as_bytes())).unwrap_or_default()
    }
}

/// HTTP's three forms (RFC 9110 §5.6.7), and that of RFC 5322 §3.3, with a numeric zone, which some servers write.
fn parse_date(text: &str) -> Option<DateTime<Utc>> {
    let as_http = httpdate::parse_http_date(text.trim()).ok().map(<DateTime<Utc> as From<SystemTime>>::from);
    as_http.or_else(|| Some(DateTime::parse_from_rfc2822(text.trim()).ok()?.to_utc()))
}

impl fmt::Debug for HttpHead {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpHead").field("status", &self.status).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn retry_after(value: &str, date: Option<&str>) -> Option<u64> {
        let mut headers = HeaderMap::new();
        headers.insert("retry-after", value.parse().unwrap());
        headers.extend(date.map(|date| (http::header::DATE, date.parse().unwrap())));
        HttpHead::new(503, headers).retry_after().map(|wait| wait.as_secs())
    }

    #[test]
    fn retry_after_is_read_in_every_form_by_the_clock_of_the_server() {
        for form in [
            "Sun, 06 Nov 1994 08:49:37 GMT",
            "Sunday, 06-Nov-94 08:49:37 GMT",
            "Sun Nov  6 08:49:37 1994",
            "Sun, 06 Nov 1994 10:49:37 +0200",
        ] {
            assert_eq!(retry_after(form, Some("Sun, 06 Nov 1994 08:49:30 GMT")), Some(7), "{form}");
            assert_eq!(retry_after(form, None), Some(0), "{form}");
        }
        assert_eq!(retry_after(" 7", None), Some(7));
        assert_eq!(retry_after("99999999999999999999999", None), Some(u64::MAX));
        assert_eq!(retry_after("soon", None), None);
    }
}
