//! Checking a value against what its Rust type cannot say: facets, counts and fixed values.

mod facets;
mod order;
mod violation;

use std::fmt::Write;

pub use self::violation::{Violation, ViolationKind, Violations};
use crate::codec::{Kept, Kind, Path, Root, Shape, Slot, Term, Value, View, head, tail};
use crate::limits::Limits;

/// Any generated value can be checked before it is sent.
pub trait Validate {
    /// Checks facets, counts and `fixed` throughout, and lists every violation with its path.
    fn validate(&self) -> Result<(), Violations>;
}

impl<T: Root> Validate for T {
    fn validate(&self) -> Result<(), Violations> {
        validate_at(self, T::PATH)
    }
}

/// Checks a value as the element that `path` describes.
pub fn validate_at(value: &dyn Value, path: Path) -> Result<(), Violations> {
    let mut validator = Validator::default();
    validator.occurrence(value, path, None, Context::default());
    if validator.found.is_empty() { Ok(()) } else { Err(Violations(validator.found)) }
}

#[derive(Default)]
struct Validator {
    path: String,
    depth: usize,
    found: Vec<Violation>,
}

/// What the value around an occurrence knows of it.
#[derive(Clone, Copy, Default)]
struct Context<'v> {
    /// That of the element whose simple content this is.
    fixed: Option<&'static str>,
    /// What was kept on its behalf, such as the attributes of a nil.
    kept: Option<&'v Kept>,
}

impl Validator {
    fn report(&mut self, step: &str, kind: ViolationKind, requirement: String) {
        self.found.push(Violation { path: format!("{}{step}", self.path), kind, requirement });
    }

    fn occurrence(&mut self, value: &dyn Value, path: Path, index: Option<usize>, context: Context<'_>) {
        let term = head(path);
        let outer = self.path.len();
        let _ = match (term.kind, index) {
            (Kind::Attribute, _) => write!(self.path, "/@{}", term.local),
            (_, Some(index)) if term.is_element() => write!(self.path, "/{}[{}]", term.local, index + 1),
            _ if term.is_element() => write!(self.path, "/{}", term.local),
            _ => Ok(()),
        };
        self.depth += 1;
        // Groups and choices add levels of their own. Writing refuses what is deeper still.
        if self.depth <= 2 * Limits::MAX_DEPTH {
            self.content(value.view(), path, Context { fixed: term.rules().fixed.or(context.fixed), ..context });
        }
        if let Some(shape) = value.replaced_by_nil() {
            self.attributes_of_nil(shape, term, context.kept);
        }
        self.depth -= 1;
        self.path.truncate(outer);
    }

    /// Nil stands for the content alone (XSD 1.0 part 1, section 2.6.2).
    fn attributes_of_nil(&mut self, shape: &Shape, element: &Term, kept: Option<&Kept>) {
        let kept = kept.filter(|kept| kept.owner_was_nil && element.reads_name(&kept.owner));
        let attributes = kept.map_or(&[][..], |kept| &kept.attributes);
        let members = (shape.content_model)();
        for member in (0..shape.attributes).map(members.particle).filter(|member| !member.may_be_absent) {
            let term = head(member.path);
            if !attributes.iter().any(|attribute| attribute.name.is(term.namespace, term.local)) {
                let requirement = "is required, even where the element is nil".to_owned();
                self.report(&format!("/@{}", term.local), ViolationKind::Count, requirement);
            }
        }
    }

    fn content(&mut self, view: View<'_>, path: Path, context: Context<'_>) {
        let fixed = context.fixed;
        let term = head(path);
        match view {
            View::Text(text) => {
                let violations = facets::violations(text, term.rules(), fixed, term.default);
                violations.into_iter().for_each(|(kind, requirement)| self.report("", kind, requirement));
            }
            View::Record(record, unknown) => {
                if record.shape().name.is_abstract && unknown.xsi_type().is_none() {
                    self.report(
                        "",
                        ViolationKind::Abstract,
                        "must be of a subtype, as its type is abstract".to_owned(),
                    );
                }
                for index in 0..record.shape().members {
                    let info = record.member_info(index);
                    let fixed = if matches!(head(info.path).kind, Kind::Text) { fixed } else { None };
                    let around = Context { fixed, kept: unknown.0.as_deref() };
                    self.member(record.get(index), info.path, info.field, !info.may_be_absent, around);
                }
            }
            View::List(entries) => {
                self.member(Slot::Many(entries), tail(path), "", false, Context { fixed: None, ..context })
            }
            View::Variant(value, path) => self.occurrence(value, path, None, Context { fixed: None, ..context }),
            View::Raw(fragment) if term.is_wildcard() && !term.allows(&fragment.name().namespace) => {
                let step = format!("/{}", fragment.name().local);
                self.report(
                    &step,
                    ViolationKind::Namespace,
                    "must be of a namespace that the wildcard allows".to_owned(),
                );
            }
            View::Nothing if fixed.is_some() => {
                self.report("", ViolationKind::Fixed, "is fixed, so it cannot be nil".to_owned())
            }
            View::Raw(_) | View::Nothing | View::Blank | View::Opaque => {}
        }
    }

    /// `around.kept` is that of the struct or the list that has the member.
    fn member(&mut self, slot: Slot<'_>, path: Path, field: &str, is_required: bool, around: Context<'_>) {
        let term = head(path);
        let count = slot.count() as u64;
        let repeats = matches!(slot, Slot::Many(_));
        let least = term.rules().occurs.0.max(is_required.into());
        let most = term.rules().occurs.1;
        if repeats && !(least..=most).contains(&count) {
            let step = format!("/{}", if term.local.is_empty() { field } else { term.local });
            let bound = if count < least { format!("at least {least}") } else { format!("at most {most}") };
            self.report(&step, ViolationKind::Count, format!("must have {bound} in its list"));
        }
        let inside = around.kept.iter().flat_map(|kept| &kept.inside);
        let mut inside = inside.filter(|inside| inside.field == field).peekable();
        for (index, value) in (0..).map_while(|index| slot.entry(index)).enumerate() {
            let kept = inside.next_if(|inside| inside.index == index).map(|inside| &inside.kept);
            self.occurrence(value, path, if repeats { Some(index) } else { None }, Context { kept, ..around });
        }
    }
}
