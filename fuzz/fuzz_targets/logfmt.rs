//! Any bytes read as logfmt or get a safe message, however they are cut into chunks.
#![no_main]

use libfuzzer_sys::fuzz_target;
use ptpm::log::{LogFormat, LogOptions};

mod searching;

fuzz_target!(|data: &[u8]| {
    let [choice, log @ ..] = data else { return };
    searching::check_any_cut(log, *choice, |search| {
        let search = search.log_options(LogOptions::new().format(LogFormat::Logfmt));
        let search = if choice & 1 == 0 { search } else { search.key("k") };
        if choice & 2 == 0 { search } else { search.define("a = changes(x) or y > 1") }
    });
});
