//! Unions: text that is a value of one of several types (XSD 1.0 part 2, section 2.5.1.3).

use std::mem;

use crate::codec::decoder::state::Decoder;
use crate::codec::encoder::Encoder;
use crate::codec::model::deviation::{DeviationKind, Strictness};
use crate::codec::model::pattern::lexical_form_for_patterns;
use crate::codec::model::rules::Rules;
use crate::codec::model::term::Term;
use crate::codec::traits::placeholder::Placeholder;
use crate::codec::traits::simple::Simple;
use crate::codec::traits::value::{Lexical, MemberTest, Variety};
use crate::xml::{QName, Result, trim};

/// `xs:union`, with a variant for text that fits no member.
pub trait Union: Placeholder + 'static {
    const NAME: Term;
    const MEMBERS: &'static [UnionMember<Self>];
}

pub struct UnionMember<T> {
    pub name: Term,
    pub rules: &'static Rules,
    pub parse: fn(&str, &mut Decoder<'_>) -> Result<T>,
    /// `None` if the value is of another member.
    pub get: for<'v> fn(&'v T) -> Option<&'v dyn Lexical>,
}

pub const fn name_of_member<Member: Simple, T>(_variant: fn(Member) -> T) -> Term {
    Member::XSD_TYPE
}

/// Facets are not checked, so `007` fits a number as well as a code. The member is the one that
/// `xsi:type` names, or else the first of those that change the text least.
pub fn parse_union<T: Union>(text: &str, decoder: &mut Decoder<'_>, unlisted: fn(String) -> T) -> Result<T> {
    // Strictness makes an enumeration refuse what it does not list, and a number the lexical forms that XSD lacks.
    let strictness = mem::replace(&mut decoder.strictness, Strictness::Strict);
    let was_speculative = decoder.xml.set_speculative(true);
    let fitting: Vec<_> =
        T::MEMBERS.iter().filter_map(|member| Some((member, (member.parse)(text, decoder).ok()?))).collect();
    decoder.xml.set_speculative(was_speculative);
    decoder.strictness = strictness;
    let named = decoder.xml.xsi_type().and_then(|name| decoder.xml.resolve(name));
    let change = |(member, value): &(&UnionMember<T>, T)| {
        let mut printed = String::new();
        let is_printed = print_union(value, &mut printed, &mut Encoder::new()).is_ok();
        (named != Some((member.name.namespace, member.name.local)), !is_printed, change(text, &printed))
    };
    match fitting.into_iter().min_by_key(change) {
        Some((_, value)) => Ok(value),
        None => decoder.report_deviation(DeviationKind::UnlistedValue).map(|()| unlisted(text.to_owned())),
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    Nothing,
    Spaces,
    LexicalForm,
    Digits,
}

fn change(read: &str, written: &str) -> Change {
    match (trim(read).parse::<f64>(), written.parse::<f64>()) {
        _ if read == written => Change::Nothing,
        _ if trim(read) == written => Change::Spaces,
        (Ok(read), Ok(written)) if read != written => Change::Digits,
        _ => Change::LexicalForm,
    }
}

fn member_of<T: Union>(value: &T) -> Option<(&'static UnionMember<T>, &dyn Lexical)> {
    T::MEMBERS.iter().find_map(|member| Some((member, (member.get)(value)?)))
}

pub fn print_union<T: Union>(value: &T, out: &mut String, encoder: &mut Encoder) -> Result<()> {
    let Some((member, inner)) = member_of(value) else { return Ok(()) };
    let start = out.len();
    inner.print_text(out, encoder)?;
    // If no lexical form matches this member, the text may yet be another's.
    if let Some(fitting) = lexical_form_for_patterns(&out[start..], member.rules) {
        out.replace_range(start.., &fitting);
    }
    Ok(())
}

/// A type that names one member went with the value that another member has replaced.
pub fn union_is_of<T: Union>(value: &T, name: &QName) -> bool {
    let is_named = |member: &UnionMember<T>| name.is(member.name.namespace, member.name.local);
    !T::MEMBERS.iter().any(is_named) || member_of(value).is_some_and(|(member, _)| is_named(member))
}

pub fn variety_of_union<T: Union>() -> Variety<'static> {
    Variety::Union(|text: &str, test: MemberTest<'_>| {
        T::MEMBERS.iter().any(|member| {
            let value = (member.parse)(text, &mut Decoder::of_text());
            value.is_ok_and(|value| (member.get)(&value).is_some_and(|inner| test(inner, member.rules)))
        })
    })
}
