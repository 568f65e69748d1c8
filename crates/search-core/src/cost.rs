//! What a step or a path can cost.

use std::fmt::Debug;

/// The cost of a step or a path. Every built-in integer of up to 64 bits is one, and so are
/// `f32` and `f64`.
///
/// Searches refuse negative and NaN costs, and never wrap a sum. A step whose cost is an infinite
/// float is treated as absent.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a cost",
    note = "use an integer of up to 64 bits, or a bare `f32` or `f64`; or implement `Cost`"
)]
pub trait Cost: Copy + PartialOrd + Debug {
    /// The cost of the empty path.
    const ZERO: Self;
    /// The largest value. As an estimate it means that no goal can be reached.
    const MAX: Self;
    /// Whether all values are whole numbers, so that sums are exact and [`key`](Self::key) is the
    /// value itself.
    const WHOLE: bool;

    /// The sum, or `None` if it is too large to hold.
    fn checked_add(self, other: Self) -> Option<Self>;

    /// An integer that orders as the cost does. Only asked of costs that are not negative.
    fn key(self) -> u64;

    /// The nearest `f64`.
    fn to_f64(self) -> f64;

    /// The cost for a real number: whole costs round up and saturate.
    fn from_f64(value: f64) -> Self;
}

macro_rules! whole_costs {
    ($($int:ty)*) => {$(
        impl Cost for $int {
            const ZERO: Self = 0;
            const MAX: Self = <$int>::MAX;
            const WHOLE: bool = true;

            #[inline]
            fn checked_add(self, other: Self) -> Option<Self> {
                <$int>::checked_add(self, other)
            }

            #[inline]
            fn key(self) -> u64 {
                self as u64
            }

            #[inline]
            fn to_f64(self) -> f64 {
                self as f64
            }

            #[inline]
            fn from_f64(value: f64) -> Self {
                value.ceil() as Self
            }
        }
    )*};
}

macro_rules! real_costs {
    ($($float:ty)*) => {$(
        impl Cost for $float {
            const ZERO: Self = 0.0;
            const MAX: Self = <$float>::INFINITY;
            const WHOLE: bool = false;

            #[inline]
            fn checked_add(self, other: Self) -> Option<Self> {
                Some(self + other).filter(|&sum| sum < Self::INFINITY)
            }

            #[inline]
            fn key(self) -> u64 {
                // `abs` turns -0.0, whose bits would sort last, into 0.0.
                f64::from(self).abs().to_bits()
            }

            #[inline]
            fn to_f64(self) -> f64 {
                f64::from(self)
            }

            #[inline]
            fn from_f64(value: f64) -> Self {
                value as Self
            }
        }
    )*};
}

whole_costs!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);
real_costs!(f32 f64);

#[inline(always)]
pub(crate) fn lesser<C: Cost>(a: C, b: C) -> C {
    if b < a { b } else { a }
}

#[inline(always)]
pub(crate) fn greater<C: Cost>(a: C, b: C) -> C {
    if b > a { b } else { a }
}

#[inline(always)]
pub(crate) fn saturating_sum<C: Cost>(a: C, b: C) -> C {
    a.checked_add(b).unwrap_or(C::MAX)
}

/// Whether `a <= b`, allowing for the rounding of real sums that were added in different orders.
#[inline]
pub(crate) fn at_most<C: Cost>(a: C, b: C) -> bool {
    let rounding = if size_of::<C>() <= size_of::<f32>() { 1e-5 } else { 1e-11 };
    a <= b || !C::WHOLE && a.to_f64() <= b.to_f64() * (1.0 + rounding)
}
