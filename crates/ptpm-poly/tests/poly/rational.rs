//! `Rational` against `BigRational`, on numbers near the limits of each representation.

use std::hash::{BuildHasher, RandomState};

use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ptpm_poly::{ParseRationalError, Rational};

fn q(text: &str) -> Rational {
    text.parse().unwrap()
}

fn number() -> impl Strategy<Value = BigRational> {
    let edge = i128::from(i64::MAX);
    let numerator =
        prop_oneof![-30..30_i128, edge - 3..edge + 3, -edge - 3..3 - edge, any::<i128>()];
    let denominator = prop_oneof![
        1..13_i128,
        (0..25_u32).prop_map(|power| 10_i128.pow(power)),
        (0..70_u32).prop_map(|power| 1 << power),
        (1_i128 << 32) - 3..(1 << 32) + 3,
    ];
    (numerator, denominator).prop_map(|(above, below)| BigRational::new(above.into(), below.into()))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn arithmetic_agrees_with_big_rationals(a in number(), b in number()) {
        let ours = |value: &BigRational| q(&value.to_string());
        let (x, y) = (ours(&a), ours(&b));
        prop_assert_eq!(x.cmp(&y), a.cmp(&b));
        let mut pairs =
            vec![(&x + &y, &a + &b), (&x - &y, &a - &b), (&x * &y, &a * &b), (-&x, -&a)];
        pairs.push((x.floor(), a.floor()));
        pairs.extend(x.checked_div(&y).map(|quotient| (quotient, &a / &b)));
        let hasher = RandomState::new();
        for (result, expected) in pairs {
            prop_assert_eq!(&result, &ours(&expected));
            prop_assert_eq!(hasher.hash_one(&result), hasher.hash_one(ours(&expected)));
            prop_assert_eq!(q(&result.to_string()), result);
        }
    }
}

#[test]
fn numbers_print_as_decimals_where_they_can() {
    let long = "12345678901234567890123456789012345678901234567890";
    for (text, printed) in [
        ("2.50", "2.5"),
        ("1e-3", "0.001"),
        ("+1.5E2", "150"),
        ("-.5", "-0.5"),
        ("5.", "5"),
        ("-0", "0"),
        ("2/6", "1/3"),
        ("1/8", "0.125"),
        ("-1e-20", "-0.00000000000000000001"),
        (long, long),
    ] {
        assert_eq!(q(text).to_string(), printed);
    }
    assert_eq!(format!("{:>6}", q("-1/3")), "  -1/3");
}

#[test]
fn bad_numbers_name_their_fault() {
    let fault = |text: &str| text.parse::<Rational>().unwrap_err();
    for text in ["", ".", "1e", "e1", "1.2.3", "1/2/3", "--1", "1/-2", "nan", "1,5", " 1", "1_0"] {
        assert_eq!(fault(text), ParseRationalError::Malformed, "{text:?}");
    }
    assert_eq!(fault("1/0.0"), ParseRationalError::ZeroDenominator);
    assert_eq!(fault("1e999999999999"), ParseRationalError::ExponentTooLarge);
    assert_eq!(fault(&"1".repeat(1001)), ParseRationalError::TooManyDigits);
}
