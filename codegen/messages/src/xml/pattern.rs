//! XSD's regular expressions (XSD 1.0 part 2, appendix F), in the syntax of Rust's `regex`.

use std::iter::Peekable;
use std::str::Chars;

const NAME_START: &str = r":A-Z_a-z\x{C0}-\x{D6}\x{D8}-\x{F6}\x{F8}-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}";
const NAME_REST: &str = r"\-.0-9\x{B7}\x{300}-\x{36F}\x{203F}\x{2040}";

/// The Unicode blocks that contracts name. `regex` knows none.
const BLOCKS: [(&str, u32, u32); 18] = [
    ("BasicLatin", 0, 0x7F),
    ("Latin-1Supplement", 0x80, 0xFF),
    ("LatinExtended-A", 0x100, 0x17F),
    ("LatinExtended-B", 0x180, 0x24F),
    ("IPAExtensions", 0x250, 0x2AF),
    ("CombiningDiacriticalMarks", 0x300, 0x36F),
    ("Greek", 0x370, 0x3FF),
    ("Cyrillic", 0x400, 0x4FF),
    ("Hebrew", 0x590, 0x5FF),
    ("Arabic", 0x600, 0x6FF),
    ("Thai", 0xE00, 0xE7F),
    ("LatinExtendedAdditional", 0x1E00, 0x1EFF),
    ("GeneralPunctuation", 0x2000, 0x206F),
    ("CurrencySymbols", 0x20A0, 0x20CF),
    ("Hiragana", 0x3040, 0x309F),
    ("Katakana", 0x30A0, 0x30FF),
    ("CJKUnifiedIdeographs", 0x4E00, 0x9FFF),
    ("HangulSyllables", 0xAC00, 0xD7A3),
];

/// An expression that matches the whole of what `pattern` does. `None` for a block that is not known.
pub fn translate_pattern(pattern: &str) -> Option<String> {
    let mut out = "^(?:".to_owned();
    let mut rest = pattern.chars().peekable();
    while let Some(character) = rest.next() {
        match character {
            '\\' => out.push_str(&escape(&mut rest)?),
            '[' => out.push_str(&class(&mut rest, 0)?),
            '.' => out.push_str(r"[^\n\r]"),
            '^' | '$' => out.push_str(&literal(character)),
            _ => out.push(character),
        }
    }
    Some(out + ")$")
}

fn literal(character: char) -> String {
    if character.is_alphanumeric() { character.to_string() } else { format!(r"\x{{{:X}}}", u32::from(character)) }
}

/// What follows a `[`, up to its `]`.
fn class(rest: &mut Peekable<Chars<'_>>, depth: usize) -> Option<String> {
    let mut out = String::from(if rest.next_if_eq(&'^').is_some() { "[^" } else { "[" });
    let mut can_start_range = false;
    let mut ends_range = false;
    loop {
        let (piece, is_one_character) = match rest.next()? {
            ']' => return Some(out + "]"),
            '-' if depth < 16 && rest.next_if_eq(&'[').is_some() => {
                let taken_away = class(rest, depth + 1)?;
                return rest.next_if_eq(&']').map(|_| format!("[{out}]--{taken_away}]"));
            }
            '-' if can_start_range && rest.peek() != Some(&']') => {
                out.push('-');
                can_start_range = false;
                ends_range = true;
                continue;
            }
            '\\' => escape(rest).map(|piece| (piece.clone(), !piece.starts_with('[')))?,
            other => (literal(other), true),
        };
        out.push_str(&piece);
        can_start_range = is_one_character && !std::mem::take(&mut ends_range);
    }
}

/// What follows a `\`.
fn escape(rest: &mut Peekable<Chars<'_>>) -> Option<String> {
    let letter = rest.next()?;
    let set = match letter.to_ascii_lowercase() {
        'd' => r"\p{Nd}".to_owned(),
        's' => r" \t\n\r".to_owned(),
        'w' => r"[^\p{P}\p{Z}\p{C}]".to_owned(),
        'i' => NAME_START.to_owned(),
        'c' => [NAME_START, NAME_REST].concat(),
        'p' => {
            let name: String = rest.skip(1).take_while(|it| *it != '}').collect();
            match name.strip_prefix("Is") {
                Some(block) => BLOCKS
                    .iter()
                    .find(|it| it.0 == block)
                    .map(|(_, from, to)| format!(r"\x{{{from:X}}}-\x{{{to:X}}}"))?,
                None => format!(r"\p{{{name}}}"),
            }
        }
        _ => {
            return match letter {
                'n' => Some(literal('\n')),
                'r' => Some(literal('\r')),
                't' => Some(literal('\t')),
                _ if letter.is_alphanumeric() => None,
                _ => Some(literal(letter)),
            };
        }
    };
    Some(format!("[{}{set}]", if letter.is_uppercase() { "^" } else { "" }))
}
