//! Any text is either refused with an error that can be shown, or is a pattern that prints and
//! loads again.
#![no_main]

use ptpm::{constrain, parse_dot, to_dot, to_graphviz};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (dot, constraints) = text.split_once('\0').unwrap_or((text, ""));
    match parse_dot(dot).and_then(|pta| constrain(&pta, constraints)) {
        Ok(pta) => {
            let again = parse_dot(&to_dot(&pta)).expect("a printed pattern loads");
            assert_eq!(again.parameters(), pta.parameters());
            assert_eq!(again.locations().len(), pta.locations().len());
            assert!(again.alphabet().eq(pta.alphabet()));
            let [old, new] = [&pta, &again].map(|pta| pta.edges().iter().map(|edge| edge.label()));
            assert!(old.eq(new));
            assert!(!to_graphviz(&pta).contains('\x1b'));
        }
        Err(error) => assert_eq!(error.to_string().matches(char::is_control).count(), 2),
    }
});
