//! Signals that should not simply kill the process.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};

/// Makes a write beyond `ulimit -f` an error like any other, which is told and cleaned up after.
pub(crate) fn survive_file_size_limit() {
    #[cfg(unix)]
    drop(signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()));
}

/// Takes over the interrupt and SIGTERM, and gives what tells whether one has come.
pub(crate) fn watch_for_end() -> io::Result<impl FnMut() -> bool + Send> {
    let has_come = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&has_come))?;
    }
    #[cfg(unix)]
    obey_a_later_signal()?;
    Ok(move || has_come.load(Ordering::Relaxed))
}

/// A search whose output nobody reads cannot end in good order, so a signal that comes a second
/// after the first kills as usual. One that comes sooner is its echo: `timeout` sends two.
#[cfg(unix)]
fn obey_a_later_signal() -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let wait = move || {
        let mut first = None;
        for signal in &mut signals {
            if first.get_or_insert_with(std::time::Instant::now).elapsed().as_secs() > 0 {
                _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop)
}
