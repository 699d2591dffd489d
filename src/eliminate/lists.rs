//! Lists that are passed up a tree.

/// Appends the shorter list to the longer, so that lists passed up a path are not copied each time.
pub fn merge<T>(into: &mut Vec<T>, mut other: Vec<T>) {
    if into.len() < other.len() {
        std::mem::swap(into, &mut other);
    }
    into.append(&mut other);
}
