//! The decoder starts from placeholders, and none may come out as data.

use constructs::edition2::{abstract_body, nil_attributes, required};
use serde_json::Value as Json;

use crate::*;

const MODES: [Strictness; 3] = [Strictness::Strict, Strictness::Lenient, Strictness::Tolerant];

// No value in these is one that a placeholder has: 0, or an empty `Unlisted` or text.
const ORDER: &str = r#" version="3"><Amount>5</Amount><Grade>A</Grade><Ended>2020-02-02</Ended><Tag>x</Tag>
    <Party i:type="t:Person"><Name>Ann</Name><Agent i:type="t:Company"><Name>Acme</Name></Agent><Age>40</Age></Party>
    <Payment><Staff><Name>Bo</Name><Age>30</Age></Staff></Payment><Options new="2"></Options><Ratio>1.5</Ratio>
    <Line><Count>2</Count><Size>7</Size><Grades>A A-</Grades><Price band="A-">2.5</Price><From>1</From><To>2</To></Line>"#;
const WEIGHTS: &str = r#"><Weight reason="scale">70</Weight><Target i:nil="true" reason="none" tries="2"></Target>
    <History><Entry reason="clinic">71</Entry></History><Device><Name>hall</Name><Hub><Name>home</Name></Hub></Device>"#;

/// Each way to take away or spoil one element or attribute, without sending an empty text.
fn damaged(content: &str) -> Vec<String> {
    let mut all = Vec::new();
    let replaced = |start: usize, end: usize, with: &str| [&content[..start], with, &content[end..]].concat();
    for (start, _) in content.match_indices('<').filter(|(at, _)| !content[*at..].starts_with("</")) {
        let name = content[start + 1..].split([' ', '>']).next().unwrap();
        let end = start + content[start..].find(&format!("</{name}>")).unwrap() + name.len() + 3;
        let whole = &content[start..end];
        let mut replacements = vec![
            String::new(),
            format!(r#"<{name} i:nil="true"/>"#),
            format!("<{name}>?</{name}>"),
            format!("<{name}><Other/></{name}>"),
            format!(r##"<{name} href="#nowhere">?</{name}>"##),
            whole.replace(name, &name.to_uppercase()),
            whole.replace(name, "Other"),
            whole.repeat(2),
        ];
        if !["Tag", "Name", "Grade", "Size"].contains(&name) {
            replacements.push(format!("<{name}/>"));
        }
        all.extend(replacements.iter().map(|with| replaced(start, end, with)));
        all.push(replaced(start, end, "") + whole);
    }
    for (equals, _) in content.match_indices("=\"") {
        let start = content[..equals].rfind(' ').unwrap();
        let end = equals + 3 + content[equals + 2..].find('"').unwrap();
        all.extend([replaced(start, end, ""), replaced(equals, end, "=\"?\"")]);
    }
    all
}

fn has_placeholder(value: &Json) -> bool {
    match value {
        Json::Number(number) => number.as_f64() == Some(0.0),
        Json::String(text) => text.is_empty() || text == "0" || text.starts_with("1970") || text.starts_with("0001"),
        Json::Array(entries) => entries.iter().any(has_placeholder),
        Json::Object(members) => members.iter().any(|(key, member)| key != "unknown" && has_placeholder(member)),
        Json::Null | Json::Bool(_) => false,
    }
}

fn assert_nothing_is_invented<O: Operation>(content: &str, to_json: fn(O::Request) -> Json) {
    let mut readable = 0;
    let mut refused = 0;
    for text in damaged(content) {
        for mode in MODES {
            match read::<O>(&root(&text), mode).map(to_json) {
                Ok(value) => {
                    assert!(!has_placeholder(&value), "{mode:?} reads {text} as {value}");
                    readable += 1;
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!(readable > 30 && refused > 30, "{readable} were read, and {refused} refused");
}

#[test]
fn a_damaged_message_is_refused_or_read_with_nothing_invented() {
    assert_nothing_is_invented::<required::service::Echo>(ORDER, |root| serde_json::to_value(root).unwrap());
    assert_nothing_is_invented::<nil_attributes::service::Echo>(WEIGHTS, |root| serde_json::to_value(root).unwrap());
}

#[test]
fn an_empty_body_is_no_subtype() {
    for mode in MODES {
        assert!(read::<abstract_body::service::Echo>("", mode).is_err());
        assert!(read::<constructs::abstract_body::service::Echo>("", mode).is_err());
    }
}
