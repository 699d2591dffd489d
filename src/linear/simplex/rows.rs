//! The exact simplex on the rows of one system.

use super::{Delta, FormId, Side, Simplex};
use crate::budget::{Budget, Limited};
use crate::linear::row::{Kind, Row};

pub struct ExactRows<'a> {
    rows: &'a [Row],
    forms: Vec<FormId>,
    simplex: Simplex,
}

impl<'a> ExactRows<'a> {
    /// Every row has a variable.
    pub fn new(rows: &'a [Row]) -> Self {
        let mut simplex = Simplex::default();
        for _ in rows.first().map_or(&[][..], Row::coefficients) {
            simplex.add_variable();
        }
        let terms = |row: &Row| row.support().map(|(at, c)| (at as u32, c.clone())).collect();
        let forms = rows.iter().map(|row| simplex.add_form(terms(row))).collect();
        ExactRows { rows, forms, simplex }
    }

    /// Some rows that cannot hold together, if the `held` rows, each read as the kind given, and
    /// the negation of the inequality `violated` have no solution.
    pub fn conflict(
        &mut self,
        held: impl Iterator<Item = (usize, Kind)>,
        violated: Option<usize>,
        budget: &Budget,
    ) -> Limited<Option<Vec<usize>>> {
        budget.spend(1 + self.rows.len() as u64 / 8)?;
        self.simplex.backtrack(0);
        let mut is_feasible = true;
        for (index, kind) in held {
            is_feasible = is_feasible
                && self.restrict(index, Side::Upper, -i32::from(kind == Kind::Strict))
                && (kind != Kind::Equal || self.restrict(index, Side::Lower, 0));
        }
        if let Some(index) = violated {
            let offset = i32::from(!self.rows[index].is_strict());
            is_feasible = is_feasible && self.restrict(index, Side::Lower, offset);
        }
        if is_feasible && self.simplex.check(budget)? {
            return Ok(None);
        }
        Ok(Some(self.simplex.conflict().iter().map(|&index| index as usize).collect()))
    }

    /// A solution, after [`ExactRows::conflict`] found none.
    #[cfg(test)]
    pub fn point(&self) -> Vec<crate::algebra::Rat> {
        self.simplex.rational_point()
    }

    fn restrict(&mut self, index: usize, side: Side, offset: i32) -> bool {
        let value = Delta::new((-self.rows[index].constant()).into(), offset);
        self.simplex.restrict(self.forms[index], side, &value.into(), index as u32)
    }
}
