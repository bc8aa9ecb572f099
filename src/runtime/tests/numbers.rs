//! Arithmetic and ranges, above all at the ends of each type.

use std::cmp::Ordering;

use crate::{Range, cmp_ints, floor_div, modulo, num, raised, shl, shr};

#[test]
fn division_rounds_down_for_every_pair_of_bytes() {
    for a in i8::MIN..=i8::MAX {
        for b in (i8::MIN..=i8::MAX).filter(|&b| b != 0) {
            let quotient = (f64::from(a) / f64::from(b)).floor() as i32;
            let rest = i32::from(a) - quotient * i32::from(b);
            assert_eq!((floor_div(a, b), modulo(a, b)), (quotient as i8, rest as i8), "{a} and {b}");
        }
    }
}

#[test]
fn a_float_remainder_has_the_sign_of_the_divisor() {
    let rests = [(-7.5, 2.0), (7.5, -2.0), (-4.0, 2.0), (4.0, -2.0)].map(|(a, b)| modulo::<f64>(a, b).to_string());
    assert_eq!(rests, ["0.5", "-0.5", "0", "-0"]);
    assert_eq!(raised(|| modulo(1.0, -0.0)), "ZeroDivisionError: float division by zero");
}

#[test]
fn a_shift_may_be_wider_than_its_type() {
    assert_eq!([shl(1i64, 63), shl(1, 64), shr(-5, 64), shr(5, 1 << 40)], [i64::MIN, 0, -1, 0]);
    assert_eq!(shr(u8::MAX, 8), 0);
    assert_eq!(raised(|| shl(1i64, -1)), "ValueError: negative shift count");
}

#[test]
fn integers_of_different_types_compare_by_value() {
    assert_eq!(cmp_ints(-1i8, u128::MAX), Ordering::Less);
    assert_eq!(cmp_ints(u64::MAX, -1i64), Ordering::Greater);
    assert_eq!(cmp_ints(-3i8, -3i128), Ordering::Equal);
    assert_eq!(cmp_ints(i128::MIN, -1i8), Ordering::Less);
    assert_eq!([num::saturate::<i64, u8>(-1), num::saturate(300i64), num::saturate(7u128)], [0, 255, 7]);
}

#[test]
fn rounding_takes_halves_to_even_and_uses_the_exact_value() {
    assert_eq!(
        [(2.675, 2), (0.125, 2), (0.375, 2), (1250.0, -2)].map(|(x, n)| num::round(x, n)),
        [2.67, 0.12, 0.38, 1200.0]
    );
    assert_eq!(
        [(25, -1), (35, -1), (-25, -1), (7, 3), (7, i64::MIN)].map(|(x, n)| num::round_int(x, n)),
        [20, 40, -20, 7, 0]
    );
}

#[test]
fn math_at_the_ends_of_int() {
    assert_eq!([num::gcd(0, 0), num::gcd(-12, 18), num::lcm(0, 5), num::lcm(-4, 6)], [0, 6, 0, 12]);
    assert_eq!(raised(|| num::gcd(i64::MIN, 0)), "ValueError: math.gcd result overflows Incan int");
    assert_eq!(raised(|| num::lcm(i64::MAX, 2)), "ValueError: math.lcm result overflows Incan int");
    assert_eq!(
        [num::isqrt(i64::MAX), num::isqrt((1 << 62) - 1), num::isqrt(1 << 62)],
        [3037000499, (1 << 31) - 1, 1 << 31]
    );
    assert_eq!([num::pow(3i64, 41), num::abs(i64::MIN)], [3i64.wrapping_pow(41), i64::MIN]);
}

#[test]
fn a_range_agrees_with_counting() {
    for (start, stop) in (-4..=4).flat_map(|start| (-4..=4).map(move |stop| (start, stop))) {
        for step in [-3, -1, 1, 2] {
            let range = Range::new(start, stop, step);
            let counted = (0..).map(|i| start + i * step).take_while(|&n| if step > 0 { n < stop } else { n > stop });
            let counted: Vec<i64> = counted.collect();
            assert_eq!(Vec::from_iter(range), counted);
            assert!(range.into_iter().rev().eq(counted.iter().rev().copied()));
            assert_eq!(range.len(), counted.len() as i64);
            assert!((-5..=5).all(|n| range.contains(n) == counted.contains(&n)));
        }
    }
    assert_eq!(Vec::from_iter(Range::new(i64::MIN, i64::MAX, i64::MAX)), [i64::MIN, -1, i64::MAX - 1]);
}
