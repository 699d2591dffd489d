//! Branch and prune on a conjunction (Van Hentenryck, McAllester and Kapur 1997).
//!
//! A box is narrowed by propagation, tested by Bernstein coefficients, and halved. That ends if the
//! literals fail by some margin on a bounded box, or if all variables are bounded integers. A box
//! that has become tiny probably holds a point, which is for another method to find.

use super::Finding;
use super::float::{FloatPoly, power};
use super::propagation::{Known, Narrowed, Network, Reasons, reason};
use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Model, Numbering};
use crate::limits;
use crate::nonlinear::bernstein::Bernstein;
use crate::substitution::{Signs, condition};

/// A box is tiny after this many halvings of each side.
const MAX_HALVINGS: u32 = 24;

struct Constraint {
    /// Among the literals.
    place: usize,
    signs: Signs,
    float: FloatPoly,
    vars: Vec<usize>,
    /// Those in its products.
    multiplied: Vec<usize>,
    bernstein: Option<Bernstein>,
}

#[derive(Clone)]
struct Node {
    slots: Vec<Known>,
    /// The constraints that may still fail in it.
    open: Vec<usize>,
    halvings: Vec<u32>,
    /// The variable whose new range is yet to be propagated.
    halved: Option<usize>,
}

pub struct Subdivision<'a> {
    literals: &'a [Formula],
    network: Network,
    constraints: Vec<Constraint>,
    first_widths: Vec<f64>,
    pending: Vec<Node>,
    /// Why the boxes so far are empty.
    used: Reasons,
}

impl<'a> Subdivision<'a> {
    /// A formula among `literals` that is no atom only has a say in whether a point is one.
    pub fn new(literals: &'a [Formula], budget: &Budget) -> Limited<Option<Self>> {
        if !super::has_low_degree(&Formula::and(literals.iter().cloned())) {
            return Ok(None);
        }
        let vars = Network::vars_of(literals);
        let (numbering, mut constraints) = (Numbering::new(vars.clone()), Vec::new());
        for (place, literal) in literals.iter().enumerate() {
            let Some((poly, signs)) = condition(literal) else { continue };
            budget.spend(2 * poly.terms().len() as u64)?;
            let (multi, float) = (numbering.multi(poly), FloatPoly::new(poly, &vars));
            let products = float.terms.iter().filter(|term| !matches!(term.1[..], [(_, 1)]));
            let mut multiplied: Vec<_> = products.flat_map(|t| &t.1).map(|power| power.0).collect();
            multiplied.sort_unstable();
            multiplied.dedup();
            // Where no variable repeats, intervals are exact.
            let repeats = poly.vars().count() > multi.vars().len();
            let bernstein = repeats.then(|| Bernstein::new(&multi)).flatten();
            let vars = multi.vars().to_vec();
            constraints.push(Constraint { place, signs, float, vars, multiplied, bernstein });
        }
        let mut network = Network::new(vars.clone(), literals, budget)?;
        let mut root = network.start(&[], budget)?;
        if let Ok(slots) = &root {
            // On a long polynomial, propagation costs more than Bernstein's test and finds less.
            let mut short = literals.to_vec();
            for own in constraints.iter().filter(|own| own.bernstein.is_some()) {
                let is_bounded = own.vars.iter().all(|&var| slots[var].range.width().is_finite());
                if is_bounded && own.float.terms.len() > limits::PROPAGATED_TERMS.get() {
                    short[own.place] = Formula::constant(true);
                }
            }
            if short != literals {
                network = Network::new(vars.clone(), &short, budget)?;
                root = network.start(&slots[..vars.len()], budget)?;
            }
        }
        let (mut pending, mut first_widths, mut used) = (Vec::new(), Vec::new(), 0);
        match root {
            Ok(slots) => {
                // The orthants alone would be too many.
                let unbounded =
                    slots[..vars.len()].iter().filter(|own| own.range.width().is_infinite());
                if unbounded.count() > limits::GUESSING_VARIABLES.get() {
                    return Ok(None);
                }
                first_widths.extend(slots[..vars.len()].iter().map(|known| known.range.width()));
                let (open, halvings) = ((0..constraints.len()).collect(), vec![0; vars.len()]);
                pending.push(Node { slots, open, halvings, halved: None });
            }
            Err(reasons) => used = reasons,
        }
        Ok(Some(Subdivision { literals, network, constraints, first_widths, pending, used }))
    }

    pub fn run(&mut self, budget: &Budget) -> Limited<Option<Finding>> {
        // A box stays on the stack until all is paid for, so that the search can go on.
        while let Some(mut node) = self.pending.last().cloned() {
            budget.spend(2 + node.slots.len() as u64 / 4)?;
            if let Err(reasons) = self.prune(&mut node, budget)? {
                self.used |= reasons;
                self.pending.pop();
                continue;
            }
            let ranges = node.slots.iter().zip(&self.network.vars);
            let centre: Vec<_> = ranges.map(|(own, var)| own.range.middle(var.is_int())).collect();
            if let Some(model) = self.model_at(&centre, budget)? {
                return Ok(Some(Finding::Point(model)));
            }
            let Some(var) = self.widest(&node) else {
                let Some(reasons) = self.refute_points(&node, budget)? else { return Ok(None) };
                self.used |= reasons;
                self.pending.pop();
                continue;
            };
            self.pending.pop();
            (node.halved, node.halvings[var]) = (Some(var), node.halvings[var] + 1);
            let is_whole = self.network.vars[var].is_int();
            let mut halves = node.slots[var].range.halves(&centre[var], is_whole);
            // The half that is nearer to zero comes first.
            halves.rotate_left(usize::from(centre[var].sign().is_ge()));
            for range in halves.into_iter().filter(|half| !half.is_empty()) {
                node.slots[var].range = range;
                self.pending.push(node.clone());
            }
        }
        let places = (0..self.literals.len()).filter(|&place| self.used & reason(place) != 0);
        Ok(Some(Finding::Core(places.map(|place| self.literals[place].clone()).collect())))
    }

    fn prune(&self, node: &mut Node, budget: &Budget) -> Limited<Narrowed<()>> {
        if let Some(var) = node.halved
            && let Err(reasons) = self.network.resume(&mut node.slots, var, budget)?
        {
            return Ok(Err(reasons));
        }
        for index in std::mem::take(&mut node.open) {
            let Constraint { place, signs, vars, bernstein, .. } = &self.constraints[index];
            let possible = match bernstein {
                Some(table) => table.signs(|var| &node.slots[var].range, budget)?,
                None => Signs::ALL,
            };
            if possible & *signs == Signs::NONE {
                let bounds = vars.iter().map(|&var| node.slots[var].reasons);
                return Ok(Err(bounds.fold(reason(*place), |all, own| all | own)));
            }
            node.open.extend((!possible.within(*signs)).then_some(index));
        }
        Ok(Ok(()))
    }

    /// Why a literal fails whose variables have one value each. Propagation may stop short of that.
    fn refute_points(&self, node: &Node, budget: &Budget) -> Limited<Option<Reasons>> {
        let (mut model, mut reasons) = (Model::default(), 0);
        for (var, known) in self.network.vars.iter().zip(&node.slots) {
            if let Some(value) = known.range.as_point() {
                model.symbols.insert(var.clone(), value.clone().into());
                reasons |= known.reasons;
            }
        }
        budget.spend(4 * self.literals.len() as u64)?;
        let fails = |literal: &Formula| {
            literal.free_symbols().iter().all(|var| model.symbols.contains_key(var))
                && model.holds(literal) == Some(false)
        };
        Ok(self.literals.iter().position(fails).map(|place| reasons | reason(place)))
    }

    fn model_at(&self, point: &[Rat], budget: &Budget) -> Limited<Option<Model>> {
        let floats: Vec<_> = point.iter().map(Rat::to_f64).collect();
        let mut cost = 0;
        let is_promising = self.constraints.iter().all(|own| {
            cost += own.float.cost() as u64;
            let value = own.float.value(&floats);
            value.abs() < power(0.5, 30) || own.signs.has(value.total_cmp(&0.0))
        });
        budget.spend(if is_promising { cost } else { cost / 256 })?;
        if !is_promising {
            return Ok(None);
        }
        let values = self.network.vars.iter().cloned().zip(point.iter().cloned().map(Into::into));
        let model = Model { symbols: values.collect(), ..Model::default() };
        Ok(self.literals.iter().all(|own| model.holds(own) == Some(true)).then_some(model))
    }

    /// The variable that has kept most of its range, and if possible one in a product.
    fn widest(&self, node: &Node) -> Option<usize> {
        let share = |var: usize| match node.slots[var].range.width() {
            _ if node.slots[var].range.as_point().is_some() => 0.0,
            width if self.first_widths[var].is_finite() => width / self.first_widths[var],
            _ => power(0.5, node.halvings[var]),
        };
        let widest = |list: fn(&Constraint) -> &[usize]| {
            let vars = node.open.iter().flat_map(|&index| list(&self.constraints[index]));
            let wide = vars.copied().filter(|&var| share(var) > power(0.5, MAX_HALVINGS));
            wide.max_by(|&a, &b| share(a).total_cmp(&share(b)))
        };
        widest(|own| &own.multiplied).or_else(|| widest(|own| &own.vars))
    }
}
