use proptest::prelude::*;
use ptpm_poly::Rational;

use crate::common::{fails, options, reads, seeded};

fn word(times: &[f64]) -> Vec<u8> {
    times.iter().flat_map(|time| [b'a'].into_iter().chain(time.to_le_bytes())).collect()
}

#[test]
fn each_float_is_its_shortest_decimal() {
    let log = word(&[-0.0, 0.1, 0.1 + 0.2, 2.3, 1e21]);
    reads(
        "--binary",
        log,
        "1:a@0 2:a@0.1 3:a@0.30000000000000004 4:a@2.3 5:a@1000000000000000000000",
    );
    reads("--binary --ms", word(&[1.5, 2.5]), "1:a@0.0015 2:a@0.0025");
}

#[test]
fn a_bad_record_is_an_error_with_its_number() {
    fails("--binary", &word(&[1.0, 2.0])[..13], 2, "4 of its 9 bytes");
    fails("--binary", word(&[1.0, f64::NAN]), 2, "NaN");
    fails("--binary", word(&[1.0, f64::INFINITY]), 2, "inf");
    fails("--binary", word(&[1.0, -0.25]), 2, "negative");
    fails("--binary --key id", word(&[1.0]), 1, "leave out --key");
}

#[cfg(feature = "logs")]
#[test]
fn a_binary_word_read_as_text_names_the_flag() {
    fails("", word(&[1.0, 2.0]), 1, "--binary");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_shortcut_for_short_decimals_agrees_with_printing(
        decimals in prop::collection::vec((any::<u64>(), 0..64_u32, 0..12_u32), 0..40),
        floats in prop::collection::vec(prop::num::f64::POSITIVE | prop::num::f64::NORMAL, 0..3),
    ) {
        let parse = |(digits, shift, places)| format!("{}e-{places}", digits >> shift).parse::<f64>().unwrap();
        let times: Vec<f64> = decimals.into_iter().map(parse).chain(floats).collect();
        let log = word(&times);
        let mut reader = options("--binary").reader(&log[..]);
        for time in times {
            let expected: Rational = time.to_string().parse().unwrap();
            prop_assert_eq!(reader.next_record().unwrap().unwrap().event().time().clone(), expected);
        }
    }
}
