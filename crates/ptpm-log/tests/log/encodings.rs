use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use ptpm_log::decode_text;

use crate::common::{fails, read, reads};
use crate::streaming::assert_at_once;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn packer(bytes: &[u8]) -> GzEncoder<Vec<u8>> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    packer.write_all(bytes).unwrap();
    packer
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    packer(bytes.as_ref()).finish().unwrap()
}

#[test]
fn utf16_is_read_in_both_orders_with_or_without_its_mark() {
    for text in ["\u{feff}event\ttime\r\né😀\t1", "event\ttime\né😀\t1\n"] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            reads("", utf16(text, bytes), "2:é😀@1");
        }
    }
    let log = utf16("\u{feff}a 1\nb 25", u16::to_le_bytes);
    fails("", &log[..log.len() - 1], 2, "UTF-16 text is damaged");
}

#[test]
fn bytes_that_are_not_utf8_are_windows_1252() {
    reads(
        "",
        b"caf\xe9 1\n\x80 2\ncaf\xc3\xa9 3\na\xe7\xe3o 4",
        "1:café@1 2:€@2 3:café@3 4:ação@4",
    );
    assert_eq!(decode_text(b"caf\xe9\r\n").unwrap(), "café\n");
}

#[test]
fn other_code_pages_are_refused() {
    // Windows-1251, GBK and Shift JIS.
    for name in [&b"\xc2\xf5\xee\xe4"[..], b"r\xa8\xa6ponse", b"\x83M\x83S"] {
        fails("", [b"a 1\n", name, b" 2\n"].concat(), 2, "iconv");
    }
    assert!(read("", &b"PK\x03\x04"[..]).contains("save it as CSV"));
    assert!(read("", &b"\xff\xfe\0\0a\0\0\0"[..]).contains("UTF-32"));
}

#[test]
fn a_database_is_refused_however_its_mark_arrives() {
    let refusal = " ! the input is an SQLite database; export a table as CSV";
    reads("", "SQLite format 3\0,\t1\n", refusal);
    reads("", "SQLite 3\nSQL 4\n", "1:SQLite@3 2:SQL@4");
    reads("", "SQLite 3", "1:SQLite@3");
}

#[test]
fn gzip_is_unpacked_whatever_it_holds() {
    reads("", [gzip("event,time\na,1\nb"), gzip(""), gzip(",2")].concat(), "2:a@1 3:b@2");
    reads("", gzip(utf16("\u{feff}a 1", u16::to_le_bytes)), "1:a@1");
    reads("--binary", gzip(b"a\0\0\0\0\0\0\xf0\x3f"), "1:a@1");
    let long = "a 1\n".repeat(100_000);
    assert_eq!(read("", &gzip(&long)[..]), read("", long.as_bytes()));
}

#[test]
fn gzip_that_is_cut_off_or_damaged_is_an_error() {
    let (first, second) = (gzip("a 1\nb 22\n"), gzip("c 33\n"));
    let mut packed = [&first[..], &second].concat();
    for length in (3..packed.len()).filter(|&length| length != first.len()) {
        assert!(read("", &packed[..length]).contains("gzip data is damaged"), "{length}");
    }
    let checksum = packed.len() - 8;
    packed[checksum] ^= 1;
    assert!(read("", &packed[..]).contains("gzip data is damaged"));
}

#[test]
fn live_gzip_is_handed_over_as_far_as_it_was_flushed() {
    let mut packer = packer("a 1\n".repeat(50_000).as_bytes());
    packer.flush().unwrap();
    let expected: Vec<_> = (1..=50_000).map(|line| format!("{line}:a@1")).collect();
    assert_at_once("", packer.get_ref(), &expected.iter().map(String::as_str).collect::<Vec<_>>());
}
