//! Rényi entropy, `ln(sum of p^q) / (1 - q)`, and Tsallis entropy, `(1 - sum of p^q) / (q - 1)`.
//! Both are Shannon's at q = 1. Rényi, Fourth Berkeley Symposium, 547 (1961); Tsallis, Journal of
//! Statistical Physics 52, 479 (1988).
//!
//! Each range of q has its own way to the sum of powers, in which nothing cancels or overflows.

use super::shannon;
use crate::error::require;
use crate::measure::Outcomes;
use crate::measure::formula::{Formula, Most, NewFormula, Sum};
use crate::measure::math::{exp, exp_m1, ln, ln_1p, zip};
use crate::measure::term::{Pivot, Term};

/// A way to the sum of powers. `d` is q - 1 in all of them.
trait Powers: Term {
    fn sums(self) -> Vec<Sum> {
        vec![Sum::of(self), Sum::of_total(self)]
    }
    fn renyi(self, total: f64, sums: [f64; 3]) -> f64;
    fn tsallis(self, total: f64, sums: [f64; 3]) -> f64;
}

/// For q near 1, where the distance of the sum from 1 is what matters: `(c^q - c) / d`.
#[derive(Clone, Copy, PartialEq)]
struct Near {
    d: f64,
}

impl Term for Near {
    #[inline(always)]
    fn of<const N: usize>(self, counts: [f64; N], _: [f64; N]) -> [f64; N] {
        let excess = exp_m1(zip(ln(counts), counts, |ln, _| self.d * ln));
        zip(counts, excess, |count, excess| count * (excess / self.d))
    }
}

impl Powers for Near {
    #[inline(always)]
    fn renyi(self, total: f64, sums: [f64; 3]) -> f64 {
        ln_1p(-self.d * self.tsallis(total, sums)) / -self.d
    }

    #[inline(always)]
    fn tsallis(self, total: f64, [parts, whole, _]: [f64; 3]) -> f64 {
        (whole - parts) / (total + self.d * whole)
    }
}

/// `c (c / unit)^d`. If it is `STEEP`, the term of the total can overflow.
#[derive(Clone, Copy, PartialEq)]
struct Power<const STEEP: bool> {
    d: f64,
}

impl<const STEEP: bool> Term for Power<STEEP> {
    #[inline(always)]
    fn of<const N: usize>(self, counts: [f64; N], units: [f64; N]) -> [f64; N] {
        let logarithms = ln(zip(counts, units, |count, unit| count / unit));
        zip(counts, exp(zip(logarithms, counts, |ln, _| self.d * ln)), |count, power| count * power)
    }

    fn pivot(self) -> Pivot {
        if self.d > 0.0 { Pivot::Unit(self.d + 1.0) } else { Pivot::Nothing }
    }
}

impl<const STEEP: bool> Powers for Power<STEEP> {
    fn sums(self) -> Vec<Sum> {
        [Sum::of(self), Sum::of_total(self)]
            .into_iter()
            .chain(STEEP.then_some(Sum::Largest))
            .collect()
    }

    #[inline(always)]
    fn renyi(self, total: f64, [parts, whole, largest]: [f64; 3]) -> f64 {
        let overflows = STEEP && whole > 1e300;
        let own = ln([parts / if overflows { total } else { whole }])[0] / -self.d;
        // Where the term of the total overflows, the unit was the largest count.
        if STEEP { own + ln([if overflows { total / largest } else { 1.0 }])[0] } else { own }
    }

    #[inline(always)]
    fn tsallis(self, _: f64, [parts, whole, _]: [f64; 3]) -> f64 {
        (1.0 - parts / whole) / self.d
    }
}

struct Renyi<P>(P, Outcomes);

impl<P: Powers> Formula for Renyi<P> {
    fn sums(&self) -> Vec<Sum> {
        self.0.sums()
    }

    fn most(&self) -> Most {
        Most::Nats(self.1.ln_count())
    }

    #[inline(always)]
    fn value(&self, total: f64, sums: [f64; 3], unit: f64) -> f64 {
        self.0.renyi(total, sums) / unit
    }
}

/// Rényi entropy of infinite order.
struct MinEntropy(Outcomes);

impl Formula for MinEntropy {
    fn sums(&self) -> Vec<Sum> {
        vec![Sum::Largest]
    }

    fn most(&self) -> Most {
        Most::Nats(self.0.ln_count())
    }

    #[inline(always)]
    fn value(&self, total: f64, [largest, ..]: [f64; 3], unit: f64) -> f64 {
        ln([total / largest])[0] / unit
    }
}

struct Tsallis<P> {
    powers: P,
    most: f64,
}

impl<P: Powers> Formula for Tsallis<P> {
    fn sums(&self) -> Vec<Sum> {
        self.powers.sums()
    }

    fn most(&self) -> Most {
        Most::Plain(self.most)
    }

    #[inline(always)]
    fn value(&self, total: f64, sums: [f64; 3], unit: f64) -> f64 {
        self.powers.tsallis(total, sums) / unit
    }
}

/// Below this distance of q from 1, powers would lose more than two digits to cancellation.
const NEAR: f64 = 1.0 / 64.0;
/// Up to this `d`, the term of any total below 2^127 is below 1e300.
const GENTLE: f64 = 6.0;

pub fn renyi(outcomes: Outcomes, q: f64) -> NewFormula {
    require!(q >= 0.0, "q must be 0 or more, got {q}");
    Ok(match q - 1.0 {
        0.0 => shannon::new(outcomes)?,
        f64::INFINITY => Box::new(MinEntropy(outcomes)),
        d if d.abs() < NEAR => Box::new(Renyi(Near { d }, outcomes)),
        d if d <= GENTLE => Box::new(Renyi(Power::<false> { d }, outcomes)),
        d => Box::new(Renyi(Power::<true> { d }, outcomes)),
    })
}

pub fn tsallis(outcomes: Outcomes, q: f64) -> NewFormula {
    require!(q >= 0.0 && q.is_finite(), "q must be 0 or more, and finite for 'tsallis'; got {q}");
    let most = libm::expm1((1.0 - q) * outcomes.ln_count()) / (1.0 - q);
    Ok(match q - 1.0 {
        0.0 => shannon::new(outcomes)?,
        d if d.abs() < NEAR => Box::new(Tsallis { powers: Near { d }, most }),
        // Where the term of the total overflows, the sum of powers is as good as 0.
        d => Box::new(Tsallis { powers: Power::<false> { d }, most }),
    })
}
