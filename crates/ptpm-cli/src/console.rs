//! Standard output and standard error, kept clear of the progress bar.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use ptpm::search::Note;

/// A read that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// Standard error. Clones share its progress bar.
#[derive(Clone)]
pub(crate) struct ErrorStream {
    /// There is one only on a terminal.
    bar: Option<ProgressBar>,
}

impl ErrorStream {
    /// Writes a line. If that fails, there is nowhere left to say so.
    pub(crate) fn tell(&self, message: impl Display) {
        let line = format!("{message}\n");
        _ = self.around(|| io::stderr().write_all(line.as_bytes()));
    }

    pub(crate) fn note(&self, note: &Note) {
        self.tell(format_args!("{}: {note}", if note.is_warning() { "warning" } else { "note" }));
    }

    /// What draws the bar from the bytes that are read and their total, if it can be seen.
    pub(crate) fn progress(&self) -> Option<impl FnMut(u64, u64) + Send + use<>> {
        let style = ProgressStyle::with_template("{wide_bar} {bytes} of {total_bytes}, {eta} left");
        let bar = self.bar.clone()?.with_style(style.ok()?);
        Some(move |done, total| {
            if bar.is_hidden() && bar.elapsed() > PATIENCE {
                bar.set_length(total);
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.set_position(done);
        })
    }

    pub(crate) fn end_progress(&self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }

    /// Takes the bar off the terminal while `write` runs.
    fn around<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

/// Standard output, which reports every write that fails.
pub(crate) struct Console {
    out: BufWriter<Unbuffered>,
}

struct Unbuffered {
    stream: Box<dyn Write>,
    messages: ErrorStream,
    shares_terminal: bool,
}

impl Console {
    pub(crate) fn new() -> Self {
        let bar = io::stderr().is_terminal().then(ProgressBar::hidden);
        let shares_terminal = bar.is_some() && io::stdout().is_terminal();
        let (stream, messages) = (standard_output(), ErrorStream { bar });
        Self { out: BufWriter::new(Unbuffered { stream, messages, shares_terminal }) }
    }

    pub(crate) fn messages(&self) -> &ErrorStream {
        &self.out.get_ref().messages
    }
}

/// The standard library's own handle looks for line ends in all that it is given, and keeps quiet
/// about a descriptor that is not open for writing.
fn standard_output() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(copy) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(std::fs::File::from(copy));
    }
    Box::new(io::stdout())
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Write for Unbuffered {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.shares_terminal {
            self.messages.around(|| self.stream.write_all(bytes)).map(|()| bytes.len())
        } else {
            self.stream.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}
