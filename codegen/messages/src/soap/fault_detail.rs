//! Finding the declared detail among the children of a fault's `detail`, under whatever name it was sent.

use crate::codec::{
    Choice, Decoder, Deviation, DeviationKind, ReadError, Strictness, Term, Variant, View, content_model_of_choice,
    eq_ignore_case, find_variant, read_choice, read_into,
};
use crate::limits::Limits;
use crate::xml::{Fragment, Node, QName, Result};

/// A declared detail, or why it cannot be read, and where it deviates.
pub type Found<D> = (Result<D>, Vec<Deviation>);

/// The fault details that a contract declares for an operation: a generated enum, or `()`.
pub trait FaultDetail: ReadDetail {}

impl FaultDetail for () {}

impl<T: Choice> FaultDetail for T {}

/// It cannot be named outside this crate, which seals [`FaultDetail`].
pub trait ReadDetail: Sized {
    fn find(details: Details<'_>) -> Option<Found<Self>>;
}

impl ReadDetail for () {
    fn find(_: Details<'_>) -> Option<Found<Self>> {
        None
    }
}

impl<T: Choice> ReadDetail for T {
    fn find(details: Details<'_>) -> Option<Found<Self>> {
        details.among_children().or_else(|| details.inside_another_detail()).or_else(|| details.without_element())
    }
}

/// The children of `detail`, and how their message was read.
#[derive(Clone, Copy)]
pub struct Details<'f> {
    pub(super) elements: &'f [Fragment],
    pub(super) strictness: Strictness,
    pub(super) is_encoded: bool,
    /// The path of the element around them.
    pub(super) path: &'static str,
}

impl Details<'_> {
    /// With `element` pending.
    fn decoder<'x>(&self, element: &'x Fragment) -> Option<Decoder<'x>> {
        let mut decoder = Decoder::new(element.as_xml(), Limits::default().depth(Limits::MAX_DEPTH));
        decoder.strictness = self.strictness;
        decoder.is_encoded = self.is_encoded;
        decoder.gives_hints = true;
        decoder.xml.set_path_prefix(self.path.to_owned(), 0);
        decoder.xml.root().ok()?;
        Some(decoder)
    }

    fn among_children<T: Choice>(&self) -> Option<Found<T>> {
        let read = |element| self.by_type(element).or_else(|| self.by_name(element));
        self.elements.iter().filter_map(read).min_by_key(|(detail, _)| detail.is_err())
    }

    fn by_name<T: Choice>(&self, element: &Fragment) -> Option<Found<T>> {
        let mut decoder = self.decoder(element)?;
        let mut detail = T::placeholder();
        let read = match find_variant(content_model_of_choice::<T>(), &mut decoder) {
            Ok(true) => read_choice(&mut detail, &mut decoder, &[Term::ANY]).map_err(ReadError::into_xml_error),
            Ok(false) => return None,
            Err(error) => Err(error),
        };
        Some((read.map(|()| detail), decoder.deviations))
    }

    /// Axis 1 names the element after the exception's Java class, and says the rest with `xsi:type`.
    fn by_type<T: Choice>(&self, element: &Fragment) -> Option<Found<T>> {
        let written = element.xsi_type()?;
        let read = |variant: &Variant<T>| {
            let is_declared_type = has_type((variant.select)(&mut T::placeholder())?.view(), &written);
            let (detail, read, deviations) = self.read_as(variant, element, DeviationKind::Renamed)?;
            let is_subtype = has_type((variant.get)(&detail)?.view(), &written);
            if is_declared_type || is_subtype {
                Some((is_declared_type, (read.map(|()| detail), deviations)))
            } else {
                None
            }
        };
        // A declared name wins, unless SOAP encoding, where the type counts, says that it is another detail.
        let has_name = |variant: &&Variant<T>| {
            variant.path.iter().take(1).any(|it| eq_ignore_case(it.local, &element.name().local))
        };
        if let Some(named) = T::VARIANTS.iter().find(has_name) {
            let is_struct = matches!((named.select)(&mut T::placeholder())?.view(), View::Record(..));
            if !self.is_encoded || !is_struct || read(named).is_some() {
                return None;
            }
        }
        let mut fitting: Vec<_> = T::VARIANTS.iter().filter_map(read).collect();
        if fitting.iter().any(|(is_declared_type, _)| *is_declared_type) {
            fitting.retain(|(is_declared_type, _)| *is_declared_type);
        }
        only(fitting).map(|(_, found)| found)
    }

    /// Some stacks put the `detail` that the application has made inside their own.
    fn inside_another_detail<T: Choice>(&self) -> Option<Found<T>> {
        self.elements.iter().filter(|element| element.name().local.eq_ignore_ascii_case("detail")).find_map(|outer| {
            let elements = children(outer).ok()?;
            let inner = Details { elements: &elements, path: "/Envelope/Body/Fault/detail/detail", ..*self };
            let (detail, mut deviations) = inner.among_children::<T>()?;
            let mut decoder = self.decoder(outer)?;
            let reported = decoder.report_deviation(DeviationKind::OtherShape);
            deviations.splice(..0, decoder.deviations);
            Some((reported.and(detail), deviations))
        })
    }

    /// PHP writes the members of a detail straight into `detail`. They count if all are of one declared struct.
    fn without_element<T: Choice>(&self) -> Option<Found<T>> {
        if self.elements.is_empty() {
            return None;
        }
        let content: String = self.elements.iter().map(Fragment::as_xml).collect();
        let element = Fragment::parse(&format!("<detail>{content}</detail>")).ok()?;
        let outer = Details { path: "/Envelope/Body/Fault", ..*self };
        let lenient = Details { strictness: Strictness::Lenient, ..outer };
        let fits = |variant: &&Variant<T>| {
            let Some((detail, Ok(()), deviations)) = lenient.read_as(variant, &element, DeviationKind::OtherShape)
            else {
                return false;
            };
            let has_no_wildcard = |view| matches!(view, View::Record(record, _) if !record.shape().has_wildcard());
            (variant.get)(&detail).is_some_and(|value| has_no_wildcard(value.view()))
                && deviations.iter().all(|deviation| deviation.kind != DeviationKind::UnknownMember)
        };
        let variant = only(T::VARIANTS.iter().filter(fits).collect())?;
        let (detail, read, deviations) = outer.read_as(variant, &element, DeviationKind::OtherShape)?;
        Some((read.map(|()| detail), deviations))
    }

    /// Reads `element`, whatever its name, with a deviation of that kind. The detail is whole only if that has worked.
    fn read_as<T: Choice>(
        &self,
        variant: &Variant<T>,
        element: &Fragment,
        kind: DeviationKind,
    ) -> Option<(T, Result<()>, Vec<Deviation>)> {
        let mut decoder = self.decoder(element)?;
        let mut detail = T::placeholder();
        let reported = decoder.report_deviation(kind);
        let read = read_into((variant.select)(&mut detail)?, &mut decoder, variant.path);
        Some((detail, reported.and(read), decoder.deviations))
    }
}

fn has_type(view: View<'_>, name: &QName) -> bool {
    matches!(view, View::Record(record, _) if record.shape().name.name() == *name)
}

fn only<T>(all: Vec<T>) -> Option<T> {
    <[T; 1]>::try_from(all).ok().map(|[only]| only)
}

fn children(element: &Fragment) -> Result<Vec<Fragment>> {
    let mut xml = element.reader_at_start();
    let mut children = Vec::new();
    xml.root()?;
    xml.enter();
    loop {
        match xml.next_node()? {
            Node::Element => children.push(xml.capture(None)?),
            Node::Text(_) => {}
            Node::End => return Ok(children),
        }
    }
}
