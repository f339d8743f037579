//! Finished keys that follow each other closely, in half the room.
//!
//! The first touch of fresh memory is most of what it costs to remember a key.

/// The hash of a key, its last line, and the digits of its last time.
pub(crate) type FinishedKey = (u64, u64, i64);

const LINE_BITS: u32 = 8;

#[derive(Debug)]
pub(super) struct Strip {
    pub(super) places: u8,
    first: (u64, i64),
    pub(super) hashes: Vec<u64>,
    /// How far each time is beyond the one before it, and in the lowest bits each line.
    steps: Vec<u32>,
}

impl Strip {
    /// That of `keys`, whose times have so many `places`, if all the steps between them are short.
    #[inline(always)]
    pub(super) fn of(keys: impl Iterator<Item = FinishedKey> + Clone, places: u8) -> Option<Self> {
        let first = keys.clone().next().map(|(_, line, time)| (line, time))?;
        let (mut before, mut excess) = (first, 0);
        let steps = keys.clone().map(|(_, line, time)| {
            let (lines, ticks) = (line.wrapping_sub(before.0), time.wrapping_sub(before.1) as u64);
            before = (line, time);
            excess |= lines >> LINE_BITS | ticks >> (u32::BITS - LINE_BITS);
            (ticks << LINE_BITS | lines) as u32
        });
        let steps = steps.collect();
        let hashes = || keys.map(|(hash, ..)| hash).collect();
        (excess == 0).then(|| Self { places, first, hashes: hashes(), steps })
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = FinishedKey> {
        let (mut line, mut time) = self.first;
        self.hashes.iter().zip(&self.steps).map(move |(&hash, step)| {
            line += u64::from(step % (1 << LINE_BITS));
            time += i64::from(step >> LINE_BITS);
            (hash, line, time)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_back_what_it_takes_and_takes_only_short_steps() {
        let through = |line, time| {
            let keys = [(7, 1000, 5000), (u64::MAX, line, time), (0, line + 1, time)];
            Strip::of(keys.into_iter(), 3).map(|strip| strip.iter().eq(keys))
        };
        assert_eq!(through(1255, 5000 + (1 << 24) - 1), Some(true));
        assert_eq!(through(1000, 5000), Some(true));
        for (line, time) in [(1256, 5000), (999, 5000), (1001, 4999), (1001, 5000 + (1 << 24))] {
            assert_eq!(through(line, time), None);
        }
    }
}
