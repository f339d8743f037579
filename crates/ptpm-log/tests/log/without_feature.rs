use crate::common::fails;

#[test]
fn input_that_needs_the_feature_names_it() {
    let logs: [&[u8]; 9] = [
        b"event,time\na,1\n",
        b"a, 1\n",
        b"a,2024-03-04 10:00:00\n",
        b"{\"event\": \"a\", \"time\": 1}\n",
        b"a 2024-03-04T10:00:00Z\n",
        b"10:00:00 a\n",
        b"\xff\xfea\0 \x001\0",
        b"caf\xe9 1\n",
        b"\x1f\x8b\x08\0",
    ];
    for log in logs {
        let line = if log.starts_with(b"event") { 2 } else { 1 };
        fails("", log, line, "the feature `logs`");
    }
    fails("--time-format %H", "a 1\n", 1, "the feature `logs`");
}
