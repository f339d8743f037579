//! How much memory and how many threads a search may use, where the process or its container has
//! limits of its own.

use std::fs;
use std::num::NonZero;
use std::path::Path;

use ptpm_poly::Rational;

use crate::error::SearchError;
use crate::pool::STACK_BYTES;

const MIB: u64 = 1 << 20;
const DEFAULT_MEMORY: u64 = 2048 * MIB;
/// The chunks, columns and output that are under way for each thread.
const BUFFER_BYTES: u64 = 6 * MIB;
/// The addresses that the GNU allocator sets aside for each thread, twice over while it aligns them.
const ARENA_BYTES: u64 = 128 * MIB;
/// More would only add buffers, as matching is serial.
const MOST_THREADS: usize = 256;

/// The bytes that are left under each limit that there is.
///
/// Half is for the search's own estimate, since a table that grows is held twice for a moment. A
/// quarter is for threads however many there are, so that their number changes no result.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Headroom {
    /// Of addresses, used or not.
    addresses: Option<u64>,
    /// Of memory that can be written.
    memory: Option<u64>,
}

impl Headroom {
    /// Only Linux enforces such limits and tells of them in this way. Elsewhere there are none.
    pub(crate) fn of_this_process() -> Self {
        Self::read(&|path| fs::read_to_string(path).ok())
    }

    fn read(file: &dyn Fn(&Path) -> Option<String>) -> Self {
        let limits = file("/proc/self/limits".as_ref()).unwrap_or_default();
        let left = |limit: Option<u64>, used: &str| {
            let limit = limit?;
            let used = number_after(&file("/proc/self/status".as_ref()).unwrap_or_default(), used);
            // Rounded, so that the limit is the same from one run to the next.
            Some(limit.saturating_sub((used.unwrap_or(0) << 10).next_multiple_of(8 * MIB)))
        };
        let data = left(number_after(&limits, "Max data size"), "VmData:");
        Self {
            addresses: left(number_after(&limits, "Max address space"), "VmSize:"),
            memory: data.into_iter().chain(left(container_limit(file), "RssAnon:")).min(),
        }
    }

    /// The default of the memory limit.
    pub(crate) fn max_memory(self) -> usize {
        let halves = self.addresses.into_iter().chain(self.memory).map(|left| left / 2);
        let bytes = halves.fold(DEFAULT_MEMORY, u64::min).max(MIB) / MIB * MIB;
        usize::try_from(bytes).unwrap_or(usize::MAX)
    }

    /// As many of the `wanted` threads as there is room for. By default all cores are wanted.
    pub(crate) fn threads(self, wanted: Option<NonZero<usize>>) -> usize {
        let wanted = wanted.or_else(|| std::thread::available_parallelism().ok());
        let each = STACK_BYTES as u64 + BUFFER_BYTES;
        let rooms = [(self.addresses, each + ARENA_BYTES), (self.memory, each)];
        let most = rooms.into_iter().filter_map(|(left, each)| Some(1 + left? / 4 / each));
        most.fold(wanted.map_or(1, NonZero::get).min(MOST_THREADS) as u64, u64::min) as usize
    }
}

/// The share of `max_memory` that is put down to the program and its buffers. It is not measured,
/// since the row at which the limit is reached would then depend on the threads.
pub(crate) fn overhead(max_memory: usize) -> usize {
    (max_memory / 5).min(16 * MIB as usize)
}

/// The first word after `label` on the line that begins with it, if that is a number.
fn number_after(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The least limit of the process's control group and those above it, in either version.
fn container_limit(file: &dyn Fn(&Path) -> Option<String>) -> Option<u64> {
    let groups = file("/proc/self/cgroup".as_ref())?;
    let limits = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, name) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|controller| controller == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        // A container may see its own group as the root, which is the last of these.
        let folders = Path::new(group.trim_start_matches('/')).ancestors();
        let texts = folders.filter_map(|folder| file(&Path::new(root).join(folder).join(name)));
        texts.filter_map(|text| text.trim().parse::<u64>().ok()).min()
    });
    // The first version writes a huge number for no limit.
    limits.min().filter(|&limit| limit < 1 << 60)
}

/// Reads a number of bytes, such as `500M`. `K`, `KB` and `KiB` all mean 1024, as they do for
/// memory elsewhere.
///
/// # Errors
/// If the text is anything else.
pub fn parse_size(text: &str) -> Result<usize, SearchError> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"].iter().position(|prefix| {
        unit.strip_prefix(prefix).is_some_and(|rest| matches!(rest, "" | "B" | "IB"))
    });
    let bytes = power.zip(number.trim().parse::<Rational>().ok());
    bytes
        .and_then(|(power, number)| {
            (number * Rational::from(1_u64 << (10 * power))).floor().to_integer()
        })
        .ok_or_else(|| SearchError::new("expected a size such as 500M or 8G"))
}

/// A number of bytes in the greatest unit that divides it.
pub(crate) fn spell_size(bytes: usize) -> String {
    let power = (bytes.max(1).trailing_zeros() / 10).min(3);
    format!("{} {}", bytes >> (10 * power), ["bytes", "KiB", "MiB", "GiB"][power as usize])
}

#[cfg(test)]
mod tests {
    use super::*;

    const STATUS: (&str, &str) =
        ("/proc/self/status", "VmSize:\t 20000 kB\nRssAnon:\t 900 kB\nVmData:\t 1000 kB\n");

    /// The default limit in MiB, and how many of 64 threads there is room for.
    fn defaults(files: &[(&str, &str)]) -> (usize, usize) {
        let content = |path: &Path| {
            let mut files = files.iter().chain([&STATUS]);
            files.find(|file| path == file.0).map(|file| file.1.to_owned())
        };
        let headroom = Headroom::read(&content);
        (headroom.max_memory() >> 20, headroom.threads(NonZero::new(64)))
    }

    #[test]
    fn without_limits_the_defaults_stand() {
        assert_eq!(defaults(&[]), (2048, 64));
        let none = [
            ("/proc/self/limits", "Max data size  unlimited  unlimited  bytes\n"),
            ("/proc/self/cgroup", "4:memory:/\n0::/\n"),
            ("/sys/fs/cgroup/memory.max", "max\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
        ];
        assert_eq!(defaults(&none), (2048, 64));
    }

    #[test]
    fn the_soft_limits_of_the_process_count() {
        let limit = |line| defaults(&[("/proc/self/limits", line)]);
        assert_eq!(limit("Max address space  1073741824  unlimited  bytes"), (500, 2));
        assert_eq!(limit("Max data size  1073741824  unlimited  bytes"), (508, 32));
        assert_eq!(limit("Max address space  1000  1000  bytes"), (1, 1));
    }

    #[test]
    fn the_least_limit_of_any_enclosing_group_counts() {
        let second = [
            ("/proc/self/cgroup", "0::/pods/one\n"),
            ("/sys/fs/cgroup/pods/one/memory.max", "1073741824\n"),
            ("/sys/fs/cgroup/pods/memory.max", "268435456\n"),
        ];
        assert_eq!(defaults(&second), (124, 8));
        let first_seen_from_inside = [
            ("/proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/one\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "268435456\n"),
        ];
        assert_eq!(defaults(&first_seen_from_inside), (124, 8));
    }
}
