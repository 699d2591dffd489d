//! Terms that solve a conjunction of linear literals around a model.
//!
//! Reals go by Fourier-Motzkin, and integers as in the Omega test (Pugh 1991): equations by Euclid's
//! algorithm, and inequalities by the dark shadow, or else by the splinter that the model lies in.
//! The model only chooses among finitely many outcomes, so covering a formula with them ends.

use super::bounds::Bounds;
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};
use crate::formula::{
    Definition, Features, Formula, Model, Part, Poly, Relation, Rewriter, Sort, Term, Value, Var,
    View, postorder,
};
use crate::hash::Set;
use crate::linear;

struct Cube {
    /// They hold in the model.
    literals: Vec<Formula>,
    model: Model,
    open: Set<Var>,
    /// Each term has only variables that were still open when it was chosen.
    chosen: Vec<(Var, Term)>,
    names: usize,
}

/// A term in the other symbols for each of `vars`, and conditions under which those satisfy
/// `literals`. The literals have no `ite`, and hold in `model`, as the conditions then do.
pub fn solve(
    vars: &[Var],
    literals: Vec<Formula>,
    model: &Model,
    budget: &Budget,
) -> Limited<(Vec<Term>, Vec<Formula>)> {
    let open = vars.iter().cloned().collect();
    let mut cube =
        Cube { literals: Vec::new(), model: model.clone(), open, chosen: vec![], names: 0 };
    for literal in literals {
        match literal.view() {
            View::Boolean(var, value) if cube.open.remove(var) => {
                cube.chosen.push((var.clone(), Term::Bool(Formula::constant(value))));
            }
            View::Boolean(var, _) if vars.contains(var) => {}
            View::Atom(poly, Relation::Ne) => {
                let side =
                    if cube.value(poly).sign().is_lt() { Relation::Lt } else { Relation::Gt };
                cube.literals.push(Formula::atom(poly.clone(), side));
            }
            _ => cube.literals.push(literal),
        }
    }
    let mut conditions = Vec::new();
    loop {
        budget.spend(2 + 2 * cube.literals.len() as u64)?;
        let open = &cube.open;
        let is_settled = |l: &mut Formula| !l.free_symbols().iter().any(|s| open.contains(s));
        conditions.extend(cube.literals.extract_if(.., is_settled));
        if cube.literals.is_empty() {
            return Ok((cube.values(vars), conditions));
        }
        if !cube.name_rounding() && !cube.solve_equation() {
            cube.eliminate_cheapest(budget)?;
        }
    }
}

impl Cube {
    fn value(&self, poly: &Poly) -> Rat {
        let value = self.model.evaluation().real(poly);
        value.as_rational().expect("a linear model is rational").clone()
    }

    /// The open variables of `poly`, with their coefficients.
    fn open_terms<'a>(&'a self, poly: &'a Poly) -> impl Iterator<Item = (&'a Var, &'a Int)> {
        let terms =
            poly.terms().iter().filter_map(|(term, c)| Some((term.as_var()?, c.numerator())));
        terms.filter(|(var, _)| self.open.contains(*var))
    }

    /// A new open integer, which has the value of `poly` in the model.
    fn fresh(&mut self, poly: &Poly) -> Poly {
        let var = Var::internal("quotient", self.names, Sort::Int);
        self.names += 1;
        self.model.symbols.insert(var.clone(), self.value(poly).into());
        self.open.insert(var.clone());
        var.into()
    }

    fn replace(&mut self, var: &Var, value: &Poly) {
        let mut rewriter = Rewriter::default();
        rewriter.replace_var(var.clone(), Term::Number(value.clone()));
        self.literals.iter_mut().for_each(|literal| *literal = rewriter.formula(literal));
    }

    fn choose(&mut self, var: &Var, value: Poly) {
        self.open.remove(var);
        self.chosen.push((var.clone(), Term::Number(value)));
    }

    /// Puts an open quotient in place of an innermost rounding of open variables, if there is one.
    fn name_rounding(&mut self) -> bool {
        let is_compound = |part: &Part| part.features().has(Features::COMPOUND);
        let parts = postorder(self.literals.iter().map(Part::from), is_compound);
        let is_open = |var: &&Var| var.rounded().is_some_and(|p| self.open_terms(p).count() > 0);
        let Some(rounding) = parts.iter().filter_map(Part::as_var).find(is_open) else {
            return false;
        };
        let argument = rounding.rounded().expect("it is a rounding");
        let modulus = match rounding.definition() {
            Definition::Mod(_, modulus) => Some(Rat::from(modulus.clone())),
            _ => None,
        };
        let share = argument.scale(&modulus.as_ref().map_or(Rat::ONE, Rat::reciprocal));
        let quotient = self.fresh(&share.floor());
        self.replace(
            rounding,
            &modulus.map_or(quotient.clone(), |m| argument - quotient.scale(&m)),
        );
        self.literals.push(Formula::compare(&quotient, Relation::Le, &share));
        self.literals.push(Formula::compare(&share, Relation::Lt, &(quotient + Poly::constant(1))));
        true
    }

    /// Solves an equation for a real or an integer, or else makes its coefficients smaller.
    fn solve_equation(&mut self) -> bool {
        let atoms = self.literals.iter().filter_map(Formula::as_atom);
        let equations = atoms.filter(|atom| atom.1 == Relation::Eq).map(|atom| atom.0);
        let pivots = equations.flat_map(|poly| self.open_terms(poly).map(move |term| (poly, term)));
        let best =
            pivots.min_by_key(|(poly, (var, a))| (var.is_int(), a.abs(), poly.terms().len()));
        let Some((poly, (var, slope))) = best else { return false };
        let root = Poly::from(var.clone()) - poly.scale(&Rat::new(Int::ONE, slope.clone()));
        let var = var.clone();
        let value = if !var.is_int() {
            root
        } else if self.open_terms(poly).all(|(_, other)| other.modulo(slope).is_zero()) {
            // The equation stays, and then says that the rounding changed nothing.
            root.floor()
        } else {
            let multiples = self.open_terms(poly).filter(|(other, _)| **other != var);
            let shift = Poly::from_terms(
                multiples.map(|(other, c)| (other.clone().into(), c.div_euclid(slope).into())),
            );
            self.fresh(&(Poly::from(var.clone()) + &shift)) - shift
        };
        self.replace(&var, &value);
        self.choose(&var, value);
        true
    }

    /// Only inequalities are left. Reals go first, since an integer's bounds would round them.
    fn eliminate_cheapest(&mut self, budget: &Budget) -> Limited<()> {
        let polys = || self.literals.iter().filter_map(Formula::as_atom);
        let mut counts = std::collections::BTreeMap::<&Var, [[usize; 2]; 2]>::new();
        for (poly, relation) in polys() {
            for (var, slope) in self.open_terms(poly) {
                let side =
                    &mut counts.entry(var).or_default()[usize::from(relation.holds(slope.sign()))];
                side[0] += 1;
                side[1] += usize::from(var.is_int() && !slope.abs().is_one());
            }
        }
        let cheapest = counts.into_iter().min_by_key(|(var, [upper, lower])| {
            (var.is_int(), upper[1] * lower[1], upper[0] * lower[0])
        });
        let var = cheapest.expect("a literal has an open variable").0.clone();
        let vars = std::slice::from_ref(&var);
        let (own, mut others): (Vec<_>, Vec<_>) =
            self.literals.iter().cloned().partition(|literal| literal.mentions(vars));
        if !var.is_int() {
            self.literals = linear::project(&self.literals, vars, budget)?;
        } else {
            match self.shadow(&var, &own) {
                Ok(shadow) => others.extend(shadow.into_iter().filter(|atom| !atom.is_true())),
                Err(splinter) => {
                    self.literals.push(splinter);
                    return Ok(());
                }
            }
            budget.spend(others.len() as u64)?;
            self.literals = linear::minimize(&others, budget)?;
        }
        self.choose(&var, Bounds::of(&var, &own).expect("they are plain bounds").point());
        Ok(())
    }

    /// An integer polynomial that is at least zero just where the inequality holds.
    fn row(&self, inequality: &Formula) -> Poly {
        let (poly, relation) = inequality.as_atom().expect("it is an inequality");
        let poly =
            if matches!(relation, Relation::Le | Relation::Lt) { -poly } else { poly.clone() };
        match relation {
            Relation::Le | Relation::Ge => poly.floor(),
            _ => -(-poly).floor() - Poly::constant(1),
        }
    }

    /// Inequalities that hold in the model, under which an integer lies within `bounds`. Or else an
    /// equation that holds there, and puts the integer at one of a few distances from a bound.
    fn shadow(&self, var: &Var, bounds: &[Formula]) -> Result<Vec<Formula>, Formula> {
        let slope = |row: &Poly| row.linear_coefficient(var).expect("it is a bound").clone();
        let with_unit_slope = |row: &Poly| {
            let size = slope(row).abs();
            let divides = self.open_terms(row).all(|(_, c)| c.modulo(size.numerator()).is_zero());
            divides.then(|| row.scale(&size.reciprocal()).floor())
        };
        let rows = bounds.iter().map(|bound| self.row(bound));
        let (lower, upper): (Vec<_>, Vec<_>) = rows.partition(|row| slope(row).sign().is_gt());
        let mut shadow = Vec::new();
        for (low, high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
            let mut pair = [low.clone(), high.clone()];
            if pair.iter().all(|row| slope(row).abs() != Rat::ONE)
                && let Some((place, row)) =
                    (0..2).find_map(|p| Some((p, with_unit_slope(&pair[p])?)))
            {
                pair[place] = row;
            }
            let [a, b] = [0, 1].map(|place| slope(&pair[place]).abs());
            let margin = Poly::constant((&a - Rat::ONE) * (&b - Rat::ONE));
            let dark = pair[0].scale(&b) + pair[1].scale(&a) - margin;
            if self.value(&dark).sign().is_lt() {
                let near = &pair[usize::from(b < a)];
                return Err(Formula::compare(
                    near,
                    Relation::Eq,
                    &Poly::constant(self.value(near)),
                ));
            }
            shadow.push(Formula::atom(dark, Relation::Ge));
        }
        Ok(shadow)
    }

    fn values(self, vars: &[Var]) -> Vec<Term> {
        let mut values = Rewriter::default();
        for var in self.open {
            let any = Value::default_of(var.sort()).to_term(var.sort());
            values.replace_var(var, any);
        }
        for (var, term) in self.chosen.into_iter().rev() {
            let value = values.term(&term);
            values.replace_var(var, value);
        }
        vars.iter().map(|var| values.term(&var.clone().into())).collect()
    }
}
