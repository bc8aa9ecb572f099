//! Arithmetic where Incan's rules are not Rust's.

use std::cmp::Ordering;

use super::fault;

/// An integer or float type.
pub trait Number: Copy + PartialOrd + std::ops::Div<Output = Self> {
    const ZERO: Self;

    /// The divisor is not zero.
    fn floor_div(self, divisor: Self) -> Self;
    /// The divisor is not zero.
    fn modulo(self, divisor: Self) -> Self;
    fn magnitude(self) -> Self;
}

pub trait Integer: Number {
    const ONE: Self;
    const MIN: Self;
    const MAX: Self;
    const BITS: i64;

    /// The value in two's complement. With its sign, that tells any two integers apart.
    fn bits(self) -> u128;
    fn times(self, other: Self) -> Self;
    /// The count is less than `BITS`.
    fn shift_left(self, count: u32) -> Self;
    /// The count is less than `BITS`.
    fn shift_right(self, count: u32) -> Self;
}

macro_rules! integers {
    ($($ty:ty)*) => {$(
        impl Number for $ty {
            const ZERO: Self = 0;

            // For a positive divisor these are Euclid's, which LLVM reduces well when the divisor is a constant.
            #[inline]
            fn floor_div(self, divisor: Self) -> Self {
                if divisor > 0 {
                    return self.div_euclid(divisor);
                }
                self.wrapping_div_euclid(divisor).wrapping_sub((self.wrapping_rem(divisor) != 0) as Self)
            }

            #[inline]
            fn modulo(self, divisor: Self) -> Self {
                let rest = self.wrapping_rem_euclid(divisor);
                if divisor > 0 || rest == 0 { rest } else { rest.wrapping_add(divisor) }
            }

            #[inline]
            fn magnitude(self) -> Self {
                if self < Self::ZERO { self.wrapping_neg() } else { self }
            }
        }

        impl Integer for $ty {
            const ONE: Self = 1;
            const MIN: Self = <$ty>::MIN;
            const MAX: Self = <$ty>::MAX;
            const BITS: i64 = <$ty>::BITS as i64;

            #[inline]
            fn bits(self) -> u128 {
                self as u128
            }

            #[inline]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }

            #[inline]
            fn shift_left(self, count: u32) -> Self {
                self << count
            }

            #[inline]
            fn shift_right(self, count: u32) -> Self {
                self >> count
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! floats {
    ($($ty:ty)*) => {$(
        impl Number for $ty {
            const ZERO: Self = 0.0;

            #[inline]
            fn floor_div(self, divisor: Self) -> Self {
                (self / divisor).floor()
            }

            #[inline]
            fn modulo(self, divisor: Self) -> Self {
                let rest = self % divisor;
                if rest == 0.0 {
                    rest.copysign(divisor)
                } else if (rest < 0.0) != (divisor < 0.0) {
                    rest + divisor
                } else {
                    rest
                }
            }

            #[inline]
            fn magnitude(self) -> Self {
                self.abs()
            }
        }
    )*};
}

floats!(f32 f64);

#[inline]
#[track_caller]
fn divisor<T: Number>(value: T) -> T {
    if value == T::ZERO {
        stop("ZeroDivisionError: float division by zero");
    }
    value
}

/// A fault that adds one call, and no formatting, to the code that it is inlined into.
#[cold]
#[inline(never)]
#[track_caller]
fn stop(text: &str) -> ! {
    fault(text)
}

/// `a / b`, on floats.
#[inline]
#[track_caller]
pub fn div<T: Number>(a: T, b: T) -> T {
    a / divisor(b)
}

/// `a // b`, rounded down.
#[inline]
#[track_caller]
pub fn floor_div<T: Number>(a: T, b: T) -> T {
    a.floor_div(divisor(b))
}

/// `a % b`, with the sign of `b`.
#[inline]
#[track_caller]
pub fn modulo<T: Number>(a: T, b: T) -> T {
    a.modulo(divisor(b))
}

#[inline]
#[track_caller]
pub fn divmod<T: Number>(a: T, b: T) -> (T, T) {
    (floor_div(a, b), modulo(a, b))
}

#[inline]
pub fn abs<T: Number>(value: T) -> T {
    value.magnitude()
}

#[inline]
#[track_caller]
pub fn clamp<T: Number>(value: T, low: T, high: T) -> T {
    if low > high {
        stop("ValueError: clamp() lower bound is above its upper bound");
    }
    super::min(super::max(value, low), high)
}

/// The count, unless it shifts every bit out.
#[inline]
#[track_caller]
fn shift_count<T: Integer>(count: i64) -> Option<u32> {
    if count < 0 {
        stop("ValueError: negative shift count");
    }
    (count < T::BITS).then_some(count as u32)
}

#[inline]
#[track_caller]
pub fn shl<T: Integer>(value: T, count: i64) -> T {
    shift_count::<T>(count).map_or(T::ZERO, |count| value.shift_left(count))
}

#[inline]
#[track_caller]
pub fn shr<T: Integer>(value: T, count: i64) -> T {
    match shift_count::<T>(count) {
        Some(count) => value.shift_right(count),
        None => value.shift_right(T::BITS as u32 - 1).shift_right(1),
    }
}

/// A power that wraps.
#[inline]
#[track_caller]
pub fn pow<T: Integer>(mut base: T, mut exponent: i64) -> T {
    if exponent < 0 {
        stop("ValueError: negative exponent for an integer power");
    }
    let mut power = T::ONE;
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = power.times(base);
        }
        base = base.times(base);
        exponent >>= 1;
    }
    power
}

/// Compares integers of any two types by value.
#[inline]
pub fn cmp_ints<A: Integer, B: Integer>(a: A, b: B) -> Ordering {
    (a >= A::ZERO, a.bits()).cmp(&(b >= B::ZERO, b.bits()))
}

/// The nearest value of another integer type.
#[inline]
pub fn saturate<A: Integer, B: Integer + TryFrom<A>>(value: A) -> B {
    B::try_from(value).unwrap_or(if value < A::ZERO { B::MIN } else { B::MAX })
}

/// Rounds to so many decimals, with halves going to the even digit.
pub fn round(value: f64, digits: i64) -> f64 {
    if digits >= 0 {
        // Scaling would round twice. Formatting works on the exact value, and no float has more than 1074 decimals.
        return format!("{value:.*}", digits.min(1074) as usize).parse().unwrap_or(value);
    }
    let unit = 10f64.powi(-digits.max(-308) as i32);
    (value / unit).round_ties_even() * unit
}

pub fn round_int(value: i64, digits: i64) -> i64 {
    let unit = 10i128.pow(-digits.clamp(-20, 0) as u32);
    let (down, rest) = divmod(i128::from(value), unit);
    let up = 2 * rest > unit || (2 * rest == unit && down % 2 != 0);
    ((down + i128::from(up)) * unit) as i64
}

#[inline]
fn unsigned_gcd(a: i64, b: i64) -> u64 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

#[inline]
#[track_caller]
pub fn gcd(a: i64, b: i64) -> i64 {
    let Ok(gcd) = unsigned_gcd(a, b).try_into() else { stop("ValueError: math.gcd result overflows Incan int") };
    gcd
}

#[track_caller]
pub fn lcm(a: i64, b: i64) -> i64 {
    let lcm = u128::from(a.unsigned_abs() / unsigned_gcd(a, b).max(1)) * u128::from(b.unsigned_abs());
    let Ok(lcm) = lcm.try_into() else { stop("ValueError: math.lcm result overflows Incan int") };
    lcm
}

#[track_caller]
pub fn isqrt(n: i64) -> i64 {
    if n < 0 {
        stop("ValueError: isqrt() argument must be nonnegative");
    }
    // The float's root is never too small, and at most one too large.
    let root = (n as f64).sqrt() as i64;
    root - i64::from(root * root > n)
}

#[track_caller]
pub fn factorial(n: i64) -> i64 {
    match n {
        ..0 => stop("ValueError: factorial() not defined for negative values"),
        21.. => stop("ValueError: math.factorial result overflows Incan int"),
        _ => (2..=n).product(),
    }
}

#[track_caller]
pub fn comb(n: i64, k: i64) -> i64 {
    if n < 0 || k < 0 {
        stop("ValueError: comb() arguments must be nonnegative");
    }
    let step = |ways: i64, taken| (i128::from(ways) * i128::from(n - taken) / i128::from(taken + 1)).try_into().ok();
    let Some(ways) = (0..k.min(n - k)).try_fold(i64::from(k <= n), step) else {
        stop("ValueError: math.comb result overflows Incan int")
    };
    ways
}

/// The result has the sign of the modulus, as that of `%` has.
#[track_caller]
pub fn pow_mod(base: i64, mut exponent: i64, modulus: i64) -> i64 {
    if exponent < 0 || modulus == 0 {
        stop("ValueError: pow() needs an exponent that is not negative, and a modulus that is not 0");
    }
    let (mut base, modulus, mut power) = (i128::from(base), i128::from(modulus), 1);
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = power * base % modulus;
        }
        base = base * base % modulus;
        exponent >>= 1;
    }
    ((power + modulus) % modulus) as i64
}

#[inline]
pub fn is_close(a: f64, b: f64, relative: f64, absolute: f64) -> bool {
    a == b || a.is_finite() && b.is_finite() && (a - b).abs() <= absolute.max(relative * a.abs().max(b.abs()))
}
