//! Applying a [`SlotOperation`] to a field: a plain one, an `Option` or a `Vec`.

use super::value::{SlotOperation, Value};

#[inline(never)]
pub fn set_required<T: Value + Default>(field: &mut T, operation: SlotOperation) -> Option<&mut dyn Value> {
    if operation == SlotOperation::RemoveLast {
        *field = T::default();
    }
    if has_place::<T>(operation) { Some(field) } else { None }
}

#[inline]
fn has_place<T: Value + Default>(operation: SlotOperation) -> bool {
    operation == SlotOperation::AddValue || (operation == SlotOperation::AddNil && T::default().takes_nil())
}

#[inline(never)]
pub fn set_optional<T: Value + Default>(field: &mut Option<T>, operation: SlotOperation) -> Option<&mut dyn Value> {
    if !has_place::<T>(operation) {
        if operation == SlotOperation::RemoveLast {
            *field = None;
        }
        return None;
    }
    Some(field.insert(T::default()))
}

#[inline(never)]
pub fn push_entry<T: Value + Default>(field: &mut Vec<T>, operation: SlotOperation) -> Option<&mut dyn Value> {
    if !has_place::<T>(operation) {
        if operation == SlotOperation::RemoveLast {
            field.pop();
        }
        return None;
    }
    // Most lists have one entry, and Vec would make room for four.
    if field.capacity() == 0 {
        field.reserve_exact(1);
    }
    field.resize_with(field.len() + 1, T::default);
    field.last_mut().map(|entry| entry as &mut dyn Value)
}
