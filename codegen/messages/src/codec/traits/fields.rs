//! Applying a [`SlotOperation`] to a field: a plain one, an `Option` or a `Vec`.

use super::placeholder::Placeholder;
use super::value::{SlotOperation, Value};

#[inline(never)]
pub fn set_required<T: Value + Placeholder>(field: &mut T, operation: SlotOperation) -> Option<&mut dyn Value> {
    if operation == SlotOperation::RemoveLast {
        *field = T::placeholder();
    }
    if has_place::<T>(operation) { Some(field) } else { None }
}

#[inline]
fn has_place<T: Value + Placeholder>(operation: SlotOperation) -> bool {
    operation == SlotOperation::AddValue || (operation == SlotOperation::AddNil && T::placeholder().takes_nil())
}

#[inline(never)]
pub fn set_optional<T: Value + Placeholder>(field: &mut Option<T>, operation: SlotOperation) -> Option<&mut dyn Value> {
    if !has_place::<T>(operation) {
        if operation == SlotOperation::RemoveLast {
            *field = None;
        }
        return None;
    }
    Some(field.insert(T::placeholder()))
}

#[inline(never)]
pub fn push_entry<T: Value + Placeholder>(field: &mut Vec<T>, operation: SlotOperation) -> Option<&mut dyn Value> {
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
    field.resize_with(field.len() + 1, T::placeholder);
    field.last_mut().map(|entry| entry as &mut dyn Value)
}
