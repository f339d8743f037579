//! What the first bytes of a file say that it is.

use crate::options::LogFormat;

/// The bytes that tell the encoding. No record is shorter, so waiting for them holds none back.
const LEAST: usize = 4;
const SQLITE: &[u8] = b"SQLite format 3\0";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Packing {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Signature {
    /// Text, after a byte-order mark of this length.
    Utf8(usize),
    Utf16 {
        big_endian: bool,
    },
    Packed(Packing),
    Columnar(LogFormat),
    /// What it is, and what to do about that.
    Foreign(&'static str),
}

impl Signature {
    /// The signature of a file that begins with `head`, unless that takes more bytes.
    pub(super) fn of(head: &[u8], ended: bool) -> Option<Self> {
        use Signature::{Columnar, Foreign, Packed, Utf8, Utf16};
        // These begin with letters, as a log may.
        let is_open = match head {
            [0x1f, 0x8b, 0x08, ..] => false,
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] => rest.len() < 6 && !rest.contains(&b'\n'),
            _ => {
                head.len() < LEAST
                    || b"PAR1".starts_with(head)
                    || b"PARE".starts_with(head)
                    || b"ARROW1".starts_with(head)
                    || SQLITE.starts_with(head)
            }
        };
        if is_open && !ended {
            return None;
        }
        Some(match head {
            [0x1f, 0x8b, 0x08, ..] => Packed(Packing::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Packed(Packing::Zstd)
            }
            [0xfd, b'7', b'z', b'X', ..] => Packed(Packing::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if begins_bzip2_block(rest) => {
                Packed(Packing::Bzip2)
            }
            [b'P', b'A', b'R', b'1'] => Columnar(LogFormat::Parquet),
            [b'P', b'A', b'R', b'1' | b'E', next, ..] if !is_text(*next) => {
                Columnar(LogFormat::Parquet)
            }
            [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] | [0xff, 0xff, 0xff, 0xff, ..] => {
                Columnar(LogFormat::Arrow)
            }
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                Foreign("UTF-32; convert it with `iconv -f UTF-32 -t UTF-8`")
            }
            [0xff, 0xfe, ..] | [1..0x80, 0, 1..0x80, 0, ..] => Utf16 { big_endian: false },
            [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..0x80, ..] => Utf16 { big_endian: true },
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                Foreign("a spreadsheet or a zip archive; save it as CSV, or unpack it")
            }
            [0x04, 0x22, 0x4d, 0x18, ..] => Foreign("packed with lz4; pipe it through `lz4 -dc`"),
            [0x5d, 0, 0, ..] => Foreign("packed with lzma; pipe it through `xz -dc`"),
            [0x1f, 0x9d, ..] => Foreign("packed with compress; pipe it through `gzip -dc`"),
            [b'7', b'z', 0xbc, 0xaf, ..] => Foreign("a 7-Zip archive; unpack it"),
            [b'O', b'b', b'j', 1, ..] => Foreign("an Avro file; export it as Parquet or CSV"),
            [0x89, b'H', b'D', b'F', ..] => Foreign("an HDF5 file; export it as Parquet or CSV"),
            _ if head.starts_with(SQLITE) => Foreign("an SQLite database; export a table as CSV"),
            _ if head.get(257..262) == Some(b"ustar") && head[..257].contains(&0) => {
                Foreign("a tar archive; unpack it, or pipe one file with `tar -xOf`")
            }
            [0xef, 0xbb, 0xbf, ..] => Utf8(3),
            _ => Utf8(0),
        })
    }
}

fn is_text(byte: u8) -> bool {
    byte >= b' ' || b"\t\n\r".contains(&byte)
}

/// Whether `bytes` agree with the mark of a block or of the end, as far as they go.
fn begins_bzip2_block(bytes: &[u8]) -> bool {
    [b"1AY&SY", b"\x17rE8P\x90"].iter().any(|mark| mark.iter().zip(bytes).all(|(a, b)| a == b))
}
