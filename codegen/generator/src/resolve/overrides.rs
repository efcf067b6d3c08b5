//! The settings that override a contract which its server does not keep to: `optional`, `optional_replies` and `retype`.

use std::collections::BTreeSet;

use wsdl_messages::QName;

use super::resolver::Resolver;
use crate::model::{Builtin, Field, Item, ItemId, ItemKind, Model, Role, Term, Ty, Wrapper};
use crate::settings::{Retype, matches_glob};

impl Retype {
    fn ty(self) -> Ty {
        Ty::Builtin(match self {
            Self::Text => Builtin::STRING,
            Self::Fragment => Builtin::FRAGMENT,
            Self::Attachment => Builtin::ATTACHMENT,
        })
    }
}

impl Resolver<'_> {
    /// What the settings put in place of the type `name`, which need not be defined.
    pub(super) fn retyped(&self, name: &QName) -> Option<Ty> {
        let retype = Some(&self.settings.retype).filter(|all| !all.is_empty())?;
        let (key, to) = retype.get_key_value(&name.to_string()).or_else(|| retype.get_key_value(&name.local))?;
        self.used_retypings.borrow_mut().insert(key.clone());
        Some(to.ty())
    }

    pub(super) fn apply_overrides(&mut self) {
        let settings = self.settings;
        let in_replies = if settings.optional_replies { reached_from_replies(&self.model) } else { BTreeSet::new() };
        let mut used = self.used_retypings.take();
        for (id, Item { kind, xml_name, role, .. }) in self.model.items.iter_mut().enumerate() {
            let is_struct = matches!(kind, ItemKind::Struct(_));
            if *role == Role::Subtypes {
                continue;
            }
            for field in kind.fields_mut() {
                let keys = [&xml_name.local, &field.declared_in].map(|owner| format!("{owner}.{}", field.name_hint));
                let mut names_it = |pattern: &String| {
                    let is_named = keys.iter().any(|key| matches_glob(pattern, key));
                    if is_named {
                        used.insert(pattern.clone());
                    }
                    is_named
                };
                let is_optional =
                    settings.optional.iter().filter(|it| names_it(it)).count() > 0 || in_replies.contains(&id);
                if let Some((_, to)) =
                    settings.retype.iter().find(|(pattern, _)| pattern.contains('.') && names_it(pattern))
                {
                    retype(field, *to);
                }
                if is_optional && is_struct {
                    make_optional(field);
                }
            }
        }
        for key in settings.optional.iter().chain(settings.retype.keys()).filter(|key| !used.contains(*key)) {
            self.model
                .unmatched_settings
                .push(format!("{key:?} in the settings names no `Type.member` or type that is generated"));
        }
    }
}

fn make_optional(field: &mut Field) {
    let is_text = matches!(field.path.first(), Some(Term::Text | Term::MixedText));
    // A required member that is nillable is an `Option` already.
    if !is_text && (field.occurrence.repeats || !matches!(field.ty, Ty::Wrapped(Wrapper::Option, _))) {
        field.occurrence.is_optional = true;
    }
    field.is_loosened = !is_text;
}

fn retype(field: &mut Field, to: Retype) {
    let ty = match field.path.first() {
        Some(Term::Element { .. }) => to.ty(),
        Some(Term::Attribute(_) | Term::Text) => {
            if to == Retype::Fragment {
                Retype::Text.ty()
            } else {
                to.ty()
            }
        }
        _ => return,
    };
    field.ty = match field.ty {
        Ty::Wrapped(wrapper @ (Wrapper::Option | Wrapper::Nillable), _) => ty.wrapped(wrapper),
        _ => ty,
    };
    field.path.truncate(1);
    field.wire_types.truncate(usize::from(field.entries.is_empty()));
    field.facets = Default::default();
    field.entries.clear();
    if to != Retype::Text {
        field.value_constraint = None;
    }
}

fn reached_from_replies(model: &Model) -> BTreeSet<ItemId> {
    let mut unvisited = Vec::new();
    for operation in model.interfaces.iter().flat_map(|interface| &interface.operations) {
        let reply = operation.response.as_ref();
        let body = reply.and_then(|reply| reply.body.as_ref()?.0.item());
        unvisited.extend([body, reply.and_then(|reply| reply.headers), operation.fault].into_iter().flatten());
    }
    let mut reached = BTreeSet::new();
    while let Some(id) = unvisited.pop() {
        match &model.items[id].kind {
            _ if !reached.insert(id) => {}
            ItemKind::Alias(target) => unvisited.push(*target),
            kind => unvisited.extend(kind.fields().iter().filter_map(|field| field.ty.item())),
        }
    }
    reached
}
