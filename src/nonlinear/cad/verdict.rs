//! What holds around a sample point, and why.

use std::sync::Arc;

use super::atlas::Atlas;
use super::basis::Factor;

/// Which truth values a formula takes on a region.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Truth {
    /// The region lies outside the context.
    #[default]
    Irrelevant,
    Always(bool),
    Mixed,
}

impl Truth {
    /// On the union of two regions.
    pub fn join(self, other: Truth) -> Truth {
        match (self, other) {
            (Truth::Irrelevant, only) | (only, Truth::Irrelevant) => only,
            _ if self == other => self,
            _ => Truth::Mixed,
        }
    }
}

/// What must not change about a factor.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Invariant {
    /// Its Lazard valuation, which refines the sign and which the projection theorems ask for.
    Valuation,
    Sign,
}

/// A finding holds on every connected region around the sample on which `needs` are invariant.
#[derive(Clone, Default)]
pub struct Verdict {
    pub truth: Truth,
    /// In order, one for each factor.
    pub needs: Vec<(Factor, Invariant)>,
    /// Whether it may fail on the region's boundary. If not, no sample is needed there (Bär,
    /// Nalbach, Ábrahám and Brown, "Exploiting strict constraints in the cylindrical algebraic
    /// covering", 2023).
    pub open: bool,
    /// The atoms that it follows from, by their nodes in the matrix.
    pub atoms: Vec<usize>,
    /// Where a mixed truth takes which value, in the variables that come next.
    pub atlas: Option<Arc<Atlas>>,
}

impl Verdict {
    /// Makes this a finding on both regions, or one that rests on both reasons.
    pub fn absorb(&mut self, other: &Verdict) {
        self.truth = self.truth.join(other.truth);
        self.open |= other.open;
        self.needs.extend_from_slice(&other.needs);
        self.atoms.extend_from_slice(&other.atoms);
    }

    pub fn sorted(mut self) -> Verdict {
        self.needs.sort();
        self.needs.dedup_by(|next, kept| next.0 == kept.0);
        self.atoms.sort_unstable();
        self.atoms.dedup();
        self
    }
}
