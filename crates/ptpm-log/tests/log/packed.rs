use std::io::Write;

use crate::common::{Pieces, read, reads};
use crate::streaming::assert_at_once;

type Packer = fn(&[u8]) -> Vec<u8>;

const PACKERS: [(&str, Packer); 4] = [
    ("gzip", |bytes| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        packer.write_all(bytes).and_then(|()| packer.finish()).unwrap()
    }),
    ("zstd", |bytes| {
        let mut packer = zstd::Encoder::new(Vec::new(), 1).unwrap();
        packer.include_checksum(true).unwrap();
        packer.write_all(bytes).and_then(|()| packer.finish()).unwrap()
    }),
    ("bzip2", |bytes| {
        let mut packer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        packer.write_all(bytes).and_then(|()| packer.finish()).unwrap()
    }),
    ("xz", |bytes| liblzma::encode_all(bytes, 0).unwrap()),
];

#[test]
fn members_may_follow_each_other_and_be_padded_with_zeros() {
    for (_, pack) in PACKERS {
        let members =
            [pack(b"event,time\na,1\nb"), vec![0; 8], pack(b""), pack(b",2"), vec![0; 512]];
        reads("", members.concat(), "2:a@1 3:b@2");
        reads("", pack(b""), "");
        let long: String = (0..12_000).map(|time| format!("a {time}\n")).collect();
        assert_eq!(read("", Pieces(&pack(long.as_bytes()), vec![5000])), read("", long.as_bytes()));
    }
}

#[test]
fn a_file_that_is_cut_off_or_damaged_is_never_a_shorter_log() {
    for (name, pack) in PACKERS {
        let (first, second) = (pack(b"a 1\nb 22\n"), pack(b"c 33\n"));
        let (packed, words) =
            ([&first[..], &second].concat(), format!("the {name} data is damaged"));
        for length in (4..packed.len()).filter(|&length| length != first.len()) {
            assert!(read("", &packed[..length]).contains(&words), "{name} {length}");
        }
        for at in 0..packed.len() {
            let mut damaged = packed.clone();
            damaged[at] ^= 0x10;
            let all = read("", &damaged[..]);
            assert!(all == "1:a@1 2:b@22 3:c@33" || all.contains(" ! "), "{name} {at}: {all}");
        }
        assert!(read("", &[&first[..], b"and more text"].concat()[..]).contains(&words));
        assert!(read("", &pack(&first)[..]).contains("packed twice"));
    }
}

#[test]
fn a_window_that_is_only_claimed_is_not_taken() {
    // A zstd frame that asks for 2 GiB.
    assert!(read("", &b"\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00"[..]).contains("limit of 128 MiB"));
    let mut xz = PACKERS[3].1(b"a 1\n");
    let block = 12..12 + 4 * usize::from(xz[12]);
    let filter = xz.windows(2).position(|two| two == [0x21, 1]).unwrap();
    xz[filter + 2] = 38;
    let mut checksum = flate2::Crc::new();
    checksum.update(&xz[block.clone()]);
    xz[block.end..block.end + 4].copy_from_slice(&checksum.sum().to_le_bytes());
    assert!(read("", &xz[..]).contains("limit of 128 MiB"));
}

#[test]
fn live_zstd_is_handed_over_as_far_as_it_was_flushed() {
    let mut packer = zstd::Encoder::new(Vec::new(), 1).unwrap();
    packer.write_all(b"a 1\nb 2\n").and_then(|()| packer.flush()).unwrap();
    assert_at_once("", packer.get_ref(), &["1:a@1", "2:b@2"]);
}
