//! Any text is a definition or gets a safe message, and any table is named the same however it is
//! cut into chunks.
#![no_main]

use libfuzzer_sys::fuzz_target;
use ptpm::log::{LogFormat, LogOptions};

mod searching;

const HEADER: &[u8] = b"time,k,x,y\n0,k,1,on\n1,k,2.5,\n2,l,,2024-03-04\n3,k,-9e18,off\n";

fuzz_target!(|data: &[u8]| {
    let [choice, rest @ ..] = data else { return };
    let mut lines = rest.splitn(2, |&byte| byte == b'\n');
    let Ok(condition) = str::from_utf8(lines.next().unwrap_or_default()) else { return };
    let log = [HEADER, lines.next().unwrap_or_default()].concat();
    searching::check_any_cut(&log, *choice, |search| {
        let search = search.log_options(LogOptions::new().format(LogFormat::Csv));
        let search = if choice & 1 == 0 { search } else { search.key("k") };
        search.define(format!("a = {condition}")).hold(choice & 2 != 0)
    });
});
