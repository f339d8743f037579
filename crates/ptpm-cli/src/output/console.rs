//! Standard output and standard error.

use std::fmt::{self, Display};
use std::io::{self, ErrorKind, IsTerminal, Write};

use indicatif::ProgressBar;

use crate::failure::{Failure, Fallible};

/// What a pipe holds. More would only leave the cache.
const BLOCK: usize = 64 << 10;

/// Gathers results into large writes, and keeps all text clear of the progress bar.
pub(crate) struct Console {
    results: String,
    /// The messages that wait to follow the results.
    last_words: String,
    progress: Option<ProgressBar>,
}

impl Console {
    pub(crate) fn new() -> Self {
        Self { results: String::new(), last_words: String::new(), progress: None }
    }

    /// Adds what `write` writes to the results, and ends the line.
    #[inline]
    pub(crate) fn line(&mut self, write: impl FnOnce(&mut String) -> fmt::Result) -> Fallible<()> {
        write(&mut self.results)?;
        self.results.push('\n');
        if self.results.len() >= BLOCK { self.flush() } else { Ok(()) }
    }

    /// Adds whole lines to the results.
    pub(crate) fn lines(&mut self, text: &str) {
        self.results.push_str(text);
    }

    /// Writes out the results so far.
    pub(crate) fn flush(&mut self) -> Fallible<()> {
        if self.results.is_empty() {
            return Ok(());
        }
        let mut out = io::stdout().lock();
        let bar = self.progress.as_ref().filter(|_| out.is_terminal());
        let written =
            around(bar, || out.write_all(self.results.as_bytes()).and_then(|()| out.flush()));
        self.results.clear();
        written.map_err(|error| match error.kind() {
            ErrorKind::BrokenPipe => Failure::CLOSED_PIPE,
            _ => Failure::at("cannot write the output", error),
        })
    }

    /// Writes out the results, and then the messages that waited for them.
    pub(crate) fn finish(&mut self) -> Fallible<()> {
        self.end_progress();
        self.flush()?;
        if let Some(message) = self.last_words.strip_suffix('\n') {
            self.tell(message);
        }
        Ok(())
    }

    /// Writes a line to standard error now. If that fails, there is nowhere left to say so.
    pub(crate) fn tell(&self, message: impl Display) {
        let line = format!("{message}\n");
        let _ = around(self.progress.as_ref(), || io::stderr().write_all(line.as_bytes()));
    }

    /// Writes a line to standard error after the last result, where it does not scroll away.
    pub(crate) fn tell_last(&mut self, message: impl Display) {
        self.last_words += &format!("{message}\n");
    }

    pub(crate) fn share_terminal(&mut self, progress: Option<ProgressBar>) {
        self.progress = progress;
    }

    pub(crate) fn end_progress(&mut self) {
        if let Some(bar) = self.progress.take() {
            bar.finish_and_clear();
        }
    }
}

/// Takes the bar off the terminal while `write` runs.
fn around<T>(bar: Option<&ProgressBar>, write: impl FnOnce() -> T) -> T {
    match bar {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}
