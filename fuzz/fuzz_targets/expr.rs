//! Any text is either refused with an error that can be shown, or compiles to a pattern that
//! prints and loads again.
#![no_main]

use ptpm::{parse_dot, parse_expr, parse_letters, to_dot};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for parsed in [parse_expr(text), parse_letters(text)] {
        match parsed {
            Ok(pta) => {
                let dot = to_dot(&pta);
                let again = parse_dot(&dot).expect("a printed pattern loads");
                assert_eq!(again.parameters(), pta.parameters());
                assert_eq!(again.edges().len(), pta.edges().len());
                assert!(again.alphabet().eq(pta.alphabet()));
            }
            Err(error) => assert_eq!(error.to_string().matches(char::is_control).count(), 2),
        }
    }
});
