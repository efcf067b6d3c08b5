//! Applying a [`Want`] to a field: a plain one, an `Option` or a `Vec`.

use super::value::{Value, Want};

#[inline(never)]
pub fn set_required<T: Value + Default>(field: &mut T, want: Want) -> Option<&mut dyn Value> {
    if want == Want::Undo {
        *field = T::default();
    }
    has_place::<T>(want).then_some(field)
}

#[inline]
fn has_place<T: Value + Default>(want: Want) -> bool {
    want == Want::Value || (want == Want::Nil && T::default().takes_nil())
}

#[inline(never)]
pub fn set_optional<T: Value + Default>(field: &mut Option<T>, want: Want) -> Option<&mut dyn Value> {
    if !has_place::<T>(want) {
        field.take_if(|_| want == Want::Undo);
        return None;
    }
    Some(field.insert(T::default()))
}

#[inline(never)]
pub fn push_entry<T: Value + Default>(field: &mut Vec<T>, want: Want) -> Option<&mut dyn Value> {
    if !has_place::<T>(want) {
        field.truncate(field.len().saturating_sub(usize::from(want == Want::Undo)));
        return None;
    }
    // Most lists have one entry, and Vec would make room for four.
    if field.capacity() == 0 {
        field.reserve_exact(1);
    }
    field.resize_with(field.len() + 1, T::default);
    field.last_mut().map(|entry| entry as &mut dyn Value)
}
