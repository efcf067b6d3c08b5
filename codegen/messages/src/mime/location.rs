//! Comparing a reference with a `Content-Location` (SOAP Messages with Attachments, section 3).

/// The base of a message that states none (RFC 2557, section 5).
const DEFAULT_BASE: &str = "thismessage:/";
/// The base is copied for each reference, so it must have a bound.
const MAX_BASE_BYTES: usize = 2048;

/// What relative URLs are resolved against, given the root part's `Content-Location`.
pub(super) fn base_of(root_location: Option<&str>) -> &str {
    root_location.filter(|url| has_scheme(url) && url.len() <= MAX_BASE_BYTES).unwrap_or(DEFAULT_BASE)
}

/// RFC 3986, section 5.2. The `url` crate would bring Unicode tables to a crate that has no network.
pub(super) fn resolve(base: &str, reference: &str) -> String {
    if has_scheme(reference) {
        return reference.to_owned();
    }
    let base = base.split(['?', '#']).next().unwrap_or_default();
    let (scheme, rest) = base.split_once(':').unwrap_or_default();
    if reference.starts_with("//") {
        return format!("{scheme}:{reference}");
    }
    let authority_length = rest.strip_prefix("//").map_or(0, |host| 2 + host.find('/').unwrap_or(host.len()));
    let (authority, base_path) = rest.split_at(authority_length);
    let mut segments: Vec<&str> = base_path.trim_start_matches('/').split('/').collect();
    segments.pop();
    if reference.starts_with('/') {
        segments.clear();
    }
    for segment in reference.trim_start_matches('/').split('/') {
        match segment {
            "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    format!("{scheme}:{authority}/{}", segments.join("/"))
}

fn has_scheme(url: &str) -> bool {
    url.find([':', '/', '?', '#']).is_some_and(|at| at > 0 && url[at..].starts_with(':'))
}
