//! What a tuple counts as. A weight is one type here, and one line of [`Weighting`].

use serde::Deserialize;

use crate::error::{Result, require};
use crate::input::Exact;
use crate::measure::Amount;

/// A weight, as a formula in the points of a tuple.
pub trait TupleWeight {
    fn check(&self) -> Result<()> {
        Ok(())
    }

    /// The power of a factor on all values by which the weight grows.
    fn degree(&self) -> i32;

    /// Any fixed multiple of the weight of `k` points.
    fn of(&self, point: impl Fn(usize) -> Exact, k: usize) -> f64;
}

/// A [`TupleWeight`] with its type erased.
pub trait AnyTupleWeight {
    fn check(&self) -> Result<()>;

    /// Appends the weight of the `k` points, `delay` apart, from each value on.
    fn weigh(&self, values: &[Exact], tuple: (usize, usize), out: &mut Vec<Amount>);
}

registry! {
    /// What a tuple counts as.
    pub enum Weighting: dyn AnyTupleWeight { Variance, Amplitude }
}

/// The variance. Fadlallah, Chen, Keil and Príncipe, Physical Review E 87, 022911 (2013).
#[derive(Clone, Debug, Deserialize)]
pub struct Variance {}

impl TupleWeight for Variance {
    fn degree(&self) -> i32 {
        2
    }

    #[inline(always)]
    fn of(&self, point: impl Fn(usize) -> Exact, k: usize) -> f64 {
        let offsets = (1..k).map(|i| point(i).minus(point(0)));
        let (sum, squares) =
            offsets.fold((0.0, 0.0), |(sum, squares), d| (sum + d, squares + d * d));
        // One offset is 0, which bounds the cancellation.
        k as f64 * squares - sum * sum
    }
}

/// A blend of the mean size of the points and the mean size of their steps. Azami and Escudero,
/// Computer Methods and Programs in Biomedicine 128, 40 (2016).
#[derive(Clone, Debug, Deserialize)]
pub struct Amplitude {
    /// The part of the sizes, which the paper calls A.
    pub balance: f64,
}

impl TupleWeight for Amplitude {
    fn check(&self) -> Result<()> {
        require!(
            (0.0..=1.0).contains(&self.balance),
            "balance must be from 0 to 1, got {}",
            self.balance
        );
        Ok(())
    }

    fn degree(&self) -> i32 {
        1
    }

    #[inline(always)]
    fn of(&self, point: impl Fn(usize) -> Exact, k: usize) -> f64 {
        let sizes: f64 = (0..k).map(|i| point(i).high.abs()).sum();
        let steps: f64 = (1..k).map(|i| point(i).minus(point(i - 1)).abs()).sum();
        self.balance * (k - 1) as f64 * sizes + (1.0 - self.balance) * k as f64 * steps
    }
}

impl<W: TupleWeight> AnyTupleWeight for W {
    fn check(&self) -> Result<()> {
        TupleWeight::check(self)
    }

    fn weigh(&self, values: &[Exact], (k, delay): (usize, usize), out: &mut Vec<Amount>) {
        out.extend(values.windows((k - 1) * delay + 1).map(|points| {
            match self.of(|i| points[i * delay], k) {
                weight @ 1e-270..1e270 => Amount::of(weight, 0),
                weight => rescaled(self, weight, (points, k, delay)),
            }
        }));
    }
}

/// The weight of a tuple whose plain `weight` may have overflowed or vanished. A power of two brings
/// its values into range, and changes no digit.
fn rescaled(
    formula: &impl TupleWeight,
    weight: f64,
    (points, k, delay): (&[Exact], usize, usize),
) -> Amount {
    if points.iter().step_by(delay).any(|point| point.high.is_infinite()) {
        return Amount { mantissa: 1, exponent: Amount::UNDEFINED };
    }
    let power = if weight < 1.0 { 600 } else { -600 };
    let factor = f64::from_bits(((1023 + power) as u64) << 52);
    let scaled = |i: usize| Exact {
        high: points[i * delay].high * factor,
        low: points[i * delay].low * factor,
    };
    // Values that overflow on the way up were too large to differ by so little.
    match formula.of(scaled, k) {
        weight if weight > 0.0 && weight.is_finite() => {
            Amount::of(weight, -power * formula.degree())
        }
        _ => Amount { mantissa: 1, exponent: Amount::FLAT },
    }
}
