//! A sum that does not depend on the order of its terms, and so not on the plan.
//!
//! Adding doubles one by one rounds at each step. Here nothing is lost until the end: Knuth's
//! two-sum gives the error of each addition, which is added to a second double in the same way.
//! What even that loses, which is seldom anything, joins the integers and decimals.

use super::Number;
use super::exact::Exact;

/// Beyond this, two-sum could overflow.
const LARGE: f64 = 1e250;

pub(crate) struct Sum {
    /// A zero of the widest type so far.
    widest: Number,
    exact: Exact,
    high: f64,
    low: f64,
    /// The sum of the infinities and NaNs.
    special: f64,
}

fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

impl Sum {
    pub(crate) fn new() -> Self {
        Self { widest: Number::ZERO, exact: Exact::ZERO, high: 0.0, low: 0.0, special: 0.0 }
    }

    #[inline]
    pub(crate) fn add(&mut self, number: &Number, times: u64) {
        if let (Number::Integer(Exact::Small(own, 0)), Exact::Small(sum, 0), 1) =
            (number, &mut self.exact, times)
            && let Some(total) = sum.checked_add(*own)
        {
            return *sum = total;
        }
        match (&self.widest, number) {
            (_, Number::Double(_)) => self.widest = Number::Double(0.0),
            (Number::Integer(_) | Number::Decimal(_), Number::Float(_)) => {
                self.widest = Number::Float(0.0)
            }
            (Number::Integer(_), Number::Decimal(_)) => self.widest = Number::Decimal(Exact::ZERO),
            _ => {}
        }
        if let Some(exact) = number.exact() {
            return self.add_exact(exact, times);
        }
        let value = number.double();
        if value.abs() < LARGE && times < 1 << 53 {
            let product = value * times as f64;
            self.add_double(product);
            if times > 1 {
                self.add_double(value.mul_add(times as f64, -product));
            }
        } else if let Some(exact) = Exact::of_double(value) {
            self.add_exact(&exact, times);
        } else {
            self.special += value;
        }
    }

    fn add_exact(&mut self, value: &Exact, times: u64) {
        self.exact = match Number::count(times).exact().filter(|_| times != 1) {
            Some(times) => self.exact.add(&value.multiply(times)),
            None => self.exact.add(value),
        };
    }

    fn add_double(&mut self, value: f64) {
        let (error, lost);
        (self.high, error) = two_sum(self.high, value);
        (self.low, lost) = two_sum(self.low, error);
        if lost != 0.0 {
            Exact::of_double(lost).iter().for_each(|lost| self.add_exact(lost, 1));
        }
    }

    pub(crate) fn total(&self) -> Number {
        let double = || {
            if self.special != 0.0 || self.exact.is_zero() {
                return self.special + (self.high + self.low);
            }
            let parts = [self.high, self.low].into_iter().filter_map(Exact::of_double);
            parts.fold(self.exact.clone(), |sum, part| sum.add(&part)).double()
        };
        match self.widest {
            Number::Integer(_) => Number::Integer(self.exact.clone()),
            Number::Decimal(_) => Number::Decimal(self.exact.clone()),
            Number::Float(_) => Number::Float(double() as f32),
            Number::Double(_) => Number::Double(double()),
        }
    }
}
