//! Tokens to text. prettyplease does it, and the shapes that it prints badly are laid out again.

use proc_macro2::TokenStream;

use crate::error::{Error, ErrorKind, Result};
use crate::write_plan::MARKER;

const WIDTH: usize = 100;

/// prettyplease leaves no blank lines, so blocks are printed one by one and set apart.
pub(super) fn print(blocks: impl IntoIterator<Item = TokenStream>) -> Result<String> {
    let mut text = format!("// {MARKER}\n");
    for block in blocks.into_iter().filter(|block| !block.is_empty()) {
        let file: syn::File = syn::parse2(block).map_err(|cause| {
            let message = format!("the generator made code that is not Rust, which is a bug in it: {cause}");
            Error::new(ErrorKind::Unsupported, message)
        })?;
        text.push('\n');
        let printed = prettyplease::unparse(&file).replace("\n    }\n    ///", "\n    }\n\n    ///");
        let printed = printed.replace("\n    }\n    #[inline]", "\n    }\n\n    #[inline]");
        let mut lines = printed.lines();
        while let Some(line) = lines.next() {
            let start = line.trim_start();
            let is_constant = start.starts_with("const ") || start.starts_with("pub const ");
            if is_constant && !line.ends_with([';', '[']) && line.contains(" = ") {
                push_constant(&mut text, line, &take_until(&mut lines, |line| line.ends_with(';')));
            } else if line.starts_with("        rt::") && line.ends_with("!(") {
                // It breaks a macro's arguments at any token.
                text.extend([
                    &without_space_after_ampersand(&joined(line, &take_until(&mut lines, |line| line == "        ),"))),
                    "\n",
                ]);
            } else if line.starts_with("        rt::") {
                text.extend([&without_space_after_ampersand(line), "\n"]);
            } else {
                text.extend([line, "\n"]);
            }
        }
    }
    Ok(text)
}

fn take_until<'t>(lines: &mut impl Iterator<Item = &'t str>, is_last: impl Fn(&str) -> bool) -> Vec<&'t str> {
    let mut taken = Vec::new();
    for line in lines {
        taken.push(line);
        if is_last(line) {
            break;
        }
    }
    taken
}

/// No literal spans lines, so joining them changes none.
fn joined(first: &str, rest: &[&str]) -> String {
    rest.iter().map(|line| line.trim_start()).fold(first.to_owned(), |mut line, piece| {
        if line.ends_with(',') && piece.starts_with([')', ']']) {
            line.pop();
        } else if line.ends_with(',') {
            line.push(' ');
        }
        line + piece
    })
}

/// In a macro's arguments it puts a space after `&`. Literals stay as they are.
fn without_space_after_ampersand(line: &str) -> String {
    let mut out = String::new();
    let mut in_literal = false;
    let mut is_escaped = false;
    for character in line.chars() {
        if in_literal || character != ' ' || !out.ends_with('&') {
            out.push(character);
        }
        in_literal ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
    }
    out
}

/// As rustfmt would: on one line, or from the next, or with each call of a chain on its own.
fn push_constant(text: &mut String, first: &str, rest: &[&str]) {
    let indent_of = |line: &str| line.len() - line.trim_start().len();
    let whole = joined(first, rest);
    let indent = " ".repeat(indent_of(first) + 4);
    let (head, value) = whole.split_once(" = ").unwrap_or((&whole, ""));
    let is_call = |line: &&str| line.trim_start().starts_with('.') && indent_of(line) == indent.len();
    let mut starts: Vec<usize> = (0..rest.len()).filter(|at| is_call(&rest[*at])).collect();
    if whole.len() <= WIDTH {
        text.push_str(&whole);
    } else if indent.len() + value.len() <= WIDTH || starts.is_empty() {
        text.extend([head, " =\n", &indent, value]);
    } else {
        let opening = joined(first, &rest[..starts[0]]);
        let is_long = opening.len() > WIDTH;
        text.push_str(&if is_long { opening.replacen(" = ", &format!(" =\n{indent}"), 1) } else { opening });
        starts.push(rest.len());
        for call in starts.windows(2) {
            text.extend(["\n", if is_long { "    " } else { "" }, &joined(rest[call[0]], &rest[call[0] + 1..call[1]])]);
        }
    }
    text.push('\n');
}
