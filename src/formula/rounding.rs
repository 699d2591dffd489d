//! `to_int`, `div` and `mod` in a normal form, so that equal roundings tend to share one variable.

use super::poly::common_denominator;
use super::{Definition, Monomial, Poly, Var};
use crate::algebra::{Int, Rat};
use crate::limits;

impl Poly {
    /// The greatest integer that is not above the polynomial's value.
    pub fn floor(&self) -> Poly {
        // The result is `whole + sign * floor(rest)` throughout.
        let (mut whole, mut sign, mut rest) = (Poly::zero(), Rat::ONE, self.clone());
        loop {
            let outside = rest.whole_part();
            rest -= &outside;
            whole += &outside.into_scaled(&sign);
            if rest.as_constant().is_some() {
                return whole;
            }
            if !rest.variable_terms().iter().all(|term| term.0.is_integral()) {
                break;
            }
            // The value is a multiple of `step`, so the constant may be rounded to one.
            let step = Rat::new(Int::ONE, common_denominator(rest.variable_terms()));
            let constant = rest.constant_term();
            rest += &Poly::constant(Rat::from((&constant / &step).floor()) * &step - constant);
            let nested = rest.variable_terms().iter().find_map(|(monomial, value)| {
                let Definition::Floor(inner) = monomial.as_var()?.definition() else { return None };
                (value.abs() == step).then_some((monomial.clone(), value.clone(), inner.clone()))
            });
            let leading = nested.as_ref().map_or(&rest.terms()[0].1, |nested| &nested.1);
            if leading.sign().is_lt() {
                (rest, sign) = (Poly::constant(Rat::ONE - step) - rest, -sign);
            } else if let Some((monomial, value, inner)) = nested {
                // floor((floor(t) + n) / k) is floor((t + n) / k).
                rest = rest + inner.into_scaled(&step) - Poly::from_terms([(monomial, value)]);
            } else {
                break;
            }
        }
        whole + Poly::from(Var::new(Definition::Floor(rest))).into_scaled(&sign)
    }

    /// The integer polynomial that leaves the smallest coefficients, and a constant in `0..1`.
    fn whole_part(&self) -> Poly {
        let half = Rat::new(Int::ONE, 2.into());
        let whole = |(monomial, value): &(Monomial, Rat)| {
            let part = if monomial.is_one() { value.floor() } else { (value - &half).ceil() };
            monomial.is_integral().then(|| (monomial.clone(), part.into()))
        };
        Poly::from_terms(self.terms().iter().filter_map(whole))
    }

    /// SMT-LIB's `div` of an integer polynomial by a constant other than zero.
    pub fn div_euclid(&self, divisor: &Int) -> Poly {
        let quotient = self.scale(&Rat::new(Int::ONE, divisor.abs())).floor();
        if divisor.is_negative() { -quotient } else { quotient }
    }

    /// SMT-LIB's `mod` of an integer polynomial by a constant other than zero.
    pub fn modulo(&self, modulus: &Int) -> Poly {
        let modulus = modulus.abs();
        let flat = self.without_inner_remainders(&modulus);
        let share = flat.scale(&Rat::new(Int::ONE, modulus.clone()));
        let reduced = flat - share.whole_part().into_scaled(&modulus.clone().into());
        let coefficients = reduced.variable_terms().iter().map(|(_, value)| value.numerator());
        let common = Int::content(coefficients).gcd(&modulus);
        // With a common factor g, (g t + c) mod (g k) is g ((t + c div g) mod k) + c mod g.
        let low = Poly::constant(reduced.constant_term().numerator().modulo(&common));
        if common == modulus {
            return low;
        }
        let inner = (reduced - &low).into_scaled(&Rat::new(Int::ONE, common.clone()));
        let remainder = Var::new(Definition::Mod(inner, modulus.div_exact(&common)));
        Poly::from(remainder).into_scaled(&common.into()) + low
    }

    /// A congruent polynomial: `c * mod(t, k)` is `c * t` if the modulus divides `c * k`.
    fn without_inner_remainders(&self, modulus: &Int) -> Poly {
        let mut flat = self.clone();
        while let Some(change) = flat.variable_terms().iter().find_map(|(monomial, value)| {
            let var = monomial.as_var()?;
            let Definition::Mod(inner, own) = var.definition() else { return None };
            let is_short = flat.terms().len() + inner.terms().len() <= limits::LONG_SUM.get();
            let divides = (value.numerator() * own).modulo(modulus).is_zero();
            (is_short && divides).then(|| (inner - Poly::from(var.clone())).into_scaled(value))
        }) {
            flat += &change;
        }
        flat
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::testing::{linear_poly, point, symbols};
    use crate::formula::{Sort, Term, Value};
    use crate::random::Random;

    #[test]
    fn nested_roundings_keep_their_value() {
        let vars = [symbols(2, Sort::Int), vec![Var::symbol("r", 2, Sort::Real)]].concat();
        for seed in 0..1000 {
            let random = &mut Random::new(seed);
            let model = point(random, &vars);
            let value = |poly: &Poly| match model.value(&Term::Number(poly.clone())) {
                Some(Value::Number(value)) => value.floor(),
                other => panic!("{other:?}"),
            };
            let mut poly = linear_poly(random, &vars, 5).floor();
            for _ in 0..3 {
                let sum =
                    poly.scale(&random.between(-3, 3).into()) + linear_poly(random, &vars[..2], 5);
                let divisor = Int::from(*random.pick(&[-4, -1, 2, 3, 6, 8]));
                assert_eq!(
                    value(&sum.modulo(&divisor)),
                    value(&sum).modulo(&divisor),
                    "seed {seed}"
                );
                poly = sum.div_euclid(&divisor);
                assert_eq!(value(&poly), value(&sum).div_euclid(&divisor), "seed {seed}");
            }
        }
    }
}
