//! Telling text from markup in a document that is still arriving. It checks nothing: the reader does, later.

use memchr::{memchr2, memmem};
use quick_xml::parser::{ElementParser, Parser};

const CDATA_START: &[u8] = b"<![CDATA[";
const CDATA_END: &[u8] = b"]]>";
const COMMENT_START: &[u8] = b"<!--";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Token {
    /// Characters that stand for themselves. One run may come as several tokens.
    Text,
    Reference,
    StartTag,
    EmptyTag,
    EndTag,
    /// A comment, a processing instruction, or either end of a CDATA section.
    Other,
}

#[derive(Default)]
pub(crate) struct Tokenizer {
    is_in_cdata: bool,
}

impl Tokenizer {
    /// The token at the front of `input`, and its length. `None` until more has arrived.
    pub(crate) fn next_token(&mut self, input: &[u8]) -> Option<(Token, usize)> {
        if self.is_in_cdata {
            return self.next_in_cdata(input);
        }
        let end_of = |from: usize, end: &[u8]| Some(from + memmem::find(&input[from..], end)? + end.len());
        match input {
            [] | [b'<'] => None,
            [b'&', ..] => {
                let end = memchr2(b';', b'<', input)?;
                Some((Token::Reference, end + usize::from(input[end] == b';')))
            }
            [b'<', b'/', ..] => Some((Token::EndTag, end_of(2, b">")?)),
            [b'<', b'?', ..] => Some((Token::Other, end_of(2, b"?>")?)),
            [b'<', b'!', ..] if input.starts_with(CDATA_START) => {
                self.is_in_cdata = true;
                Some((Token::Other, CDATA_START.len()))
            }
            [b'<', b'!', ..] if input.starts_with(COMMENT_START) => {
                Some((Token::Other, end_of(COMMENT_START.len(), b"-->")?))
            }
            [b'<', ..] => {
                let end = ElementParser::default().feed(input)?;
                Some((if input[end - 1] == b'/' { Token::EmptyTag } else { Token::StartTag }, end + 1))
            }
            _ => Some((Token::Text, memchr2(b'<', b'&', input).unwrap_or(input.len()))),
        }
    }

    pub(crate) fn is_in_cdata(&self) -> bool {
        self.is_in_cdata
    }

    fn next_in_cdata(&mut self, input: &[u8]) -> Option<(Token, usize)> {
        match memmem::find(input, CDATA_END) {
            Some(0) => {
                self.is_in_cdata = false;
                Some((Token::Other, CDATA_END.len()))
            }
            Some(length) => Some((Token::Text, length)),
            // The last two may be the start of the end.
            None if input.len() > 2 => Some((Token::Text, input.len() - 2)),
            None => None,
        }
    }
}
