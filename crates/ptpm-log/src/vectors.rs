//! Looks at many bytes at once, and gives one bit for each.

use wide::u8x16;

/// 64 bytes of a text. The lowest bit of a mask is the first.
#[derive(Clone, Copy)]
pub(crate) struct ByteBlock([u8x16; 4]);

impl ByteBlock {
    /// The bytes from `offset` on, if there are enough.
    #[inline(always)]
    pub(crate) fn at(bytes: &[u8], offset: usize) -> Option<Self> {
        let (&[a, b, c, d], _) = bytes.get(offset..)?.first_chunk::<64>()?.as_chunks() else {
            return None;
        };
        let load = u8x16::from_array;
        Some(Self([load(a), load(b), load(c), load(d)]))
    }

    /// The bytes for which `test` gives ones.
    #[inline(always)]
    pub(crate) fn mask(self, test: impl Fn(u8x16) -> u8x16) -> u64 {
        let bits = |index: usize| u64::from(test(self.0[index]).to_bitmask()) << (16 * index);
        bits(0) | bits(1) | bits(2) | bits(3)
    }

    #[inline(always)]
    pub(crate) fn equal_to(self, byte: u8) -> u64 {
        self.mask(|bytes| equal(bytes, byte))
    }
}

/// Ones in each of `bytes` that is `byte`.
#[inline(always)]
pub(crate) fn equal(bytes: u8x16, byte: u8) -> u8x16 {
    bytes.simd_eq(u8x16::splat(byte))
}

/// Ones in each of `bytes` that is at most `top`.
#[inline(always)]
pub(crate) fn at_most(bytes: u8x16, top: u8) -> u8x16 {
    bytes.min(u8x16::splat(top)).simd_eq(bytes)
}

/// Ones from each odd one of `quotes` up to, but not with, the next.
#[inline(always)]
pub(crate) fn between(mut quotes: u64) -> u64 {
    for step in [1, 2, 4, 8, 16, 32] {
        quotes ^= quotes << step;
    }
    quotes
}

/// The offset of the first byte from `from` on for which `test` gives ones, if there is one.
#[cfg(feature = "logs")]
#[inline(always)]
pub(crate) fn find(bytes: &[u8], mut from: usize, test: impl Fn(u8x16) -> u8x16) -> Option<usize> {
    while let Some(block) = bytes.get(from..)?.first_chunk::<32>() {
        let bits = |half: usize| test(u8x16::from_array(block.as_chunks().0[half])).to_bitmask();
        match bits(0) | bits(1) << 16 {
            0 => from += 32,
            found => return Some(from + found.trailing_zeros() as usize),
        }
    }
    let is_found = |&byte: &u8| test(u8x16::splat(byte)).to_bitmask() != 0;
    bytes[from..].iter().position(is_found).map(|length| from + length)
}

/// Ones in the first `length` bytes, for a `length` up to 16.
#[inline(always)]
pub(crate) fn first_bytes(length: usize) -> u128 {
    static MASKS: [u128; 17] = {
        let (mut masks, mut length) = ([0; 17], 1);
        while length <= 16 {
            masks[length] = u128::MAX >> (128 - 8 * length);
            length += 1;
        }
        masks
    };
    MASKS[length.min(16)]
}

/// The 16 bytes from `offset` on, of which the lowest is the first, if there are enough.
#[inline(always)]
pub(crate) fn sixteen(bytes: &[u8], offset: usize) -> Option<u128> {
    bytes.get(offset..)?.first_chunk().copied().map(u128::from_le_bytes)
}
