//! Valid replies, mutated at random: every value is in its field, or is listed as a deviation, or the call fails.

use constructs::drift::t::{Order, OrderChoice};
use fastrand::Rng;
use wsdl_runtime::DeviationKind::{EmptyValue, MissingMember, UnexpectedNil, UnfitValue, UnknownMember};

use crate::drift::receive;
use crate::*;

#[derive(Clone)]
struct Node {
    /// Its name in the contract, and as it is sent.
    names: (&'static str, String),
    attributes: String,
    /// What its field should hold, and what is sent.
    values: (Option<String>, String),
    children: Vec<Node>,
    is_left_out: bool,
}

fn leaf(name: &'static str, value: impl ToString) -> Node {
    let values = (Some(value.to_string()), value.to_string());
    Node { names: (name, name.to_owned()), attributes: String::new(), values, children: Vec::new(), is_left_out: false }
}

fn valid(random: &mut Rng) -> Node {
    let parent = |name, children| Node { values: (None, String::new()), children, ..leaf(name, "") };
    let mut number = || random.u8(1..);
    let children = vec![
        leaf("Id", number()),
        leaf("Coupon", number()),
        leaf("Paid", number() > 127),
        leaf("Price", format!("0.00{}1", number())),
        leaf("Due", format!("2013-01-01T17:00:00.{}Z", number())),
        leaf("Card", number()),
        leaf("Expiry", "--05"),
        leaf("Code", number()),
        parent("Lines", vec![leaf("Line", number())]),
        parent("Buyer", vec![leaf("Name", number()), leaf("Age", number())]),
    ];
    Node {
        attributes: r#" xmlns="urn:t" xmlns:i="http://www.w3.org/2001/XMLSchema-instance""#.into(),
        ..parent("Root", children)
    }
}

fn field(order: &Order, name: &str) -> Option<String> {
    let card = if let Some(OrderChoice::Card(card)) = &order.choice { Some(card) } else { None };
    match name {
        "Id" => Some(order.id.to_string()),
        "Coupon" => order.coupon.clone(),
        "Paid" => order.paid.map(|it| it.to_string()),
        "Price" => order.price.as_ref().map(|it| it.to_string()),
        "Due" => order.due.as_ref().map(|it| it.to_string()),
        "Card" => card.map(|it| it.card.clone()),
        "Expiry" => card.map(|it| it.expiry.to_string()),
        "Code" => card?.code.map(|it| it.to_string()),
        "Line" => order.lines().first().map(|it| it.to_string()),
        "Name" => order.buyer.as_ref()?.name.clone(),
        _ => order.buyer.as_ref()?.age.map(|it| it.to_string()),
    }
}

fn write(node: &Node, targets: &mut String) -> String {
    let content: String = node.children.iter().filter(|it| !it.is_left_out).map(|it| write(it, targets)).collect();
    let name = &node.names.1;
    let content = content + &node.values.1;
    if node.attributes.contains("href") {
        *targets += &format!(
            r#"<target xmlns="urn:t" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" id="{}">{content}</target>"#,
            node.names.0
        );
        return format!("<{name}{}/>", node.attributes);
    }
    format!("<{name}{}>{content}</{name}>", node.attributes)
}

/// Gives whether every value still has one sensible meaning.
fn mutate(parent: &mut Node, random: &mut Rng) -> bool {
    let index = random.usize(..parent.children.len());
    let other = random.usize(..parent.children.len());
    let node = &mut parent.children[index];
    let is_text = matches!(node.names.0, "Coupon" | "Card" | "Name");
    let is_plain = node.attributes.is_empty();
    match random.u8(..11) {
        _ if !node.children.is_empty() && random.bool() => return mutate(node, random),
        0 => node.names.1 = node.names.1.to_uppercase(),
        1 if is_plain => node.attributes = r#" xmlns="urn:v2""#.into(),
        2 => parent.children.swap(index, other),
        3 if is_plain => node.attributes = format!(r##" href="#{}""##, node.names.0),
        4 if is_plain => node.attributes = r#" i:type="gone:Type""#.into(),
        5 if node.values.0.as_ref() == Some(&node.values.1) => {
            let value = &mut node.values.1;
            *value = match node.names.0 {
                "Paid" => value.to_uppercase(),
                "Price" => format!("{}E-{}", &value[4..], value.len() - 2),
                "Due" => value.replace('T', " "),
                "Expiry" => format!("{value}--"),
                "Id" | "Code" | "Line" | "Age" => format!("{value}.0"),
                _ => value.clone(),
            };
        }
        kind @ 6..=9 if node.children.is_empty() && is_plain && node.names.0 != "Line" => {
            match kind {
                6 if !is_text => node.values.1.clear(),
                7 if !is_text => node.values.1 = "1,5".into(),
                8 if node.names.0 != "Coupon" => {
                    (node.attributes, node.values.1) = (r#" i:nil="true""#.into(), String::new())
                }
                9 if matches!(node.names.0, "Id" | "Coupon" | "Expiry") => node.is_left_out = true,
                _ => return true,
            }
            return false;
        }
        _ => parent.children.insert(index, Node { values: (None, "new".into()), ..leaf("New", "") }),
    }
    true
}

fn leaves(node: &Node) -> Vec<&Node> {
    node.children.iter().flat_map(leaves).chain(node.values.0.is_some().then_some(node)).collect()
}

#[test]
fn no_value_is_lost_or_changed_without_a_deviation() {
    let mut read_with_gaps = 0;
    for seed in 0..1500 {
        let mut random = Rng::with_seed(seed);
        let mut root = valid(&mut random);
        let is_sensible = (0..random.usize(1..5)).map(|_| mutate(&mut root, &mut random)).filter(|it| !it).count() == 0;
        let mut targets = String::new();
        let body = write(&root, &mut targets);
        let noise = random.u8(..8) == 0;
        let message = format!("{}{}", if noise { "Notice\n" } else { "" }, envelope("", &(body + &targets)));
        let is_valid = receive("text/xml", &*message, Strictness::Strict).is_ok();
        for strictness in [Strictness::Lenient, Strictness::Tolerant] {
            let read = match receive("text/xml", &*message, strictness) {
                Ok(read) => read,
                Err(error) => {
                    assert!(
                        !is_sensible || (noise && strictness == Strictness::Lenient),
                        "seed {seed}: {error}\n{message}"
                    );
                    continue;
                }
            };
            assert_eq!(read.deviations.is_empty(), is_valid, "seed {seed}: {message}");
            for node in leaves(&root).into_iter().filter(|node| field(&read.body, node.names.0) != node.values.0) {
                let is_about_it =
                    |path: &str| path.to_uppercase().ends_with(&format!("/{}", node.names.0.to_uppercase()));
                let kinds = [UnknownMember, EmptyValue, UnexpectedNil, MissingMember, UnfitValue];
                let is_listed = read.deviations.iter().any(|it| is_about_it(&it.path) && kinds.contains(&it.kind));
                assert!(
                    !is_sensible && is_listed && field(&read.body, node.names.0).is_none(),
                    "seed {seed}, {}: {message}",
                    node.names.0
                );
                read_with_gaps += 1;
            }
        }
    }
    assert!(read_with_gaps > 200, "{read_with_gaps}");
}
