//! What an auxiliary variable is for. Each kind has tags of its own, so that the auxiliary variables of
//! different engines never meet.

/// The numbers tell apart several auxiliary variables for one variable.
#[derive(Clone, Copy)]
pub enum AuxiliaryKind {
    /// A copy that lives within one step, and reaches no other engine.
    Scratch,
    /// The value of a term in `check-sat`.
    Value,
    /// The quotient that goes with a remainder.
    Quotient,
    /// Up to 12.
    PartialSum(u32),
    /// The name of an `ite` or a division, in one of a formula's blocks.
    Name(u32),
    Logarithm(u32),
    /// A real in place of a variable of another kind.
    Real,
    /// A real whose sign is the truth of a quantified formula.
    Sign(u32),
    /// A Boolean in place of a quantified formula.
    Truth(u32),
    /// A theory's name for a part of a value, such as a field or a bit. Up to 2^28.
    Component(u32),
    /// A bound symbol that moves to another block, by a hash of its place. The caller must check
    /// that it is new there.
    Moved(u32),
}

impl AuxiliaryKind {
    pub(super) fn tag(self) -> u32 {
        const REAL: u32 = u32::from_be_bytes(*b"real");
        match self {
            AuxiliaryKind::Scratch => 0,
            AuxiliaryKind::Value => 2,
            AuxiliaryKind::Quotient => 3,
            AuxiliaryKind::PartialSum(sum) => 4 + sum,
            AuxiliaryKind::Name(block) => 16 + block,
            AuxiliaryKind::Logarithm(base) => u32::from_be_bytes(*b"log\0") + base,
            AuxiliaryKind::Real => REAL,
            AuxiliaryKind::Sign(formula) => REAL + 1 + formula,
            AuxiliaryKind::Truth(formula) => (1 << 31) + formula,
            AuxiliaryKind::Component(place) => (3 << 30) + place,
            AuxiliaryKind::Moved(place) => place,
        }
    }
}
