//! Exact numbers, integer polynomials and real algebraic points.

mod ball;
mod common_root;
mod descartes;
mod echelon;
mod factor;
mod fibre;
mod field;
mod flint;
mod gcd;
mod groebner;
mod int;
mod modular;
mod multi;
mod point;
mod rational;
mod real;
mod root;
pub mod size;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use crate::budget::unwind::checkpoint;

pub use echelon::{Echelon, SparseVector};
pub use fibre::irreducible_roots;
pub use groebner::Ideal;
pub use int::Int;
pub use multi::Multi;
pub use point::{Coordinate, Point};
pub use rational::Rat;
pub use real::Real;

/// A stable sort by key, which an interrupt ends if it is long.
pub fn sort_terms<K, V>(terms: &mut [(K, V)], order: impl Fn(&K, &K) -> Ordering) {
    let is_long = terms.len() >= 1 << 14;
    terms.sort_by(|a, b| {
        if is_long {
            checkpoint();
        }
        order(&a.0, &b.0)
    });
}

/// Adds up neighbours with equal keys, and drops the sums that are zero.
pub fn merge_like_terms<K: PartialEq, V>(terms: &mut Vec<(K, V)>)
where
    V: for<'a> std::ops::AddAssign<&'a V> + Default + PartialEq,
{
    terms.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 += &next.1;
        }
        same
    });
    terms.retain(|term| term.1 != V::default());
}

/// Derives the owned and assigning forms of an operator from `&a op &b`.
macro_rules! forward_operator {
    ($type:ty, $trait:ident, $method:ident, $assign_trait:ident, $assign:ident) => {
        impl std::ops::$trait<$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$trait::$method(&self, &other)
            }
        }
        impl std::ops::$trait<&$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: &$type) -> $type {
                std::ops::$trait::$method(&self, other)
            }
        }
        impl std::ops::$trait<$type> for &$type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$trait::$method(self, &other)
            }
        }
        impl std::ops::$assign_trait<&$type> for $type {
            #[inline]
            fn $assign(&mut self, other: &$type) {
                *self = std::ops::$trait::$method(&*self, other);
            }
        }
    };
}

/// Derives every owned form of `+`, `-`, `*` and negation from the borrowed ones.
macro_rules! forward_ring_operators {
    ($type:ty) => {
        $crate::algebra::forward_operator!($type, Add, add, AddAssign, add_assign);
        $crate::algebra::forward_operator!($type, Sub, sub, SubAssign, sub_assign);
        $crate::algebra::forward_operator!($type, Mul, mul, MulAssign, mul_assign);
        impl std::ops::Neg for $type {
            type Output = $type;
            #[inline]
            fn neg(self) -> $type {
                -&self
            }
        }
    };
}

pub(crate) use {forward_operator, forward_ring_operators};

/// Finishes what is set up once, and holds what all threads share until the result is dropped.
pub fn lock_shared_state() -> impl Sized {
    std::sync::LazyLock::force(&flint::OPENED);
    crate::parallel::lock(&field::KNOWN)
}
