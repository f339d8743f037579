//! Files and standard input, and the progress of reading them.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::args::LogArgs;
use crate::failure::{Failure, Fallible};
use crate::output::printable;

/// The path that stands for standard input or output.
pub(crate) const STANDARD: &str = "-";
/// A read that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// The path of the log.
pub(crate) fn log_path(args: &LogArgs) -> &Path {
    // ParamMONAA's name for standard input.
    let input = args.input.as_deref().filter(|path| *path != "stdin" || path.exists());
    input.or(args.log.as_deref()).unwrap_or(Path::new(STANDARD))
}

/// An open file, or standard input.
pub(crate) struct Input {
    name: String,
    bytes: Box<dyn Read>,
    /// The length, if this is a file on disk.
    length: Option<u64>,
    progress: Option<ProgressBar>,
}

impl Input {
    pub(crate) fn open(path: &Path) -> Fallible<Self> {
        if path == STANDARD {
            let (name, bytes) = ("standard input".into(), Box::new(io::stdin().lock()));
            let length = length(Path::new("/dev/stdin"));
            return Ok(Self { name, bytes, length, progress: None });
        }
        let name = printable(&path.to_string_lossy());
        let file = File::open(path).map_err(|error| Failure::at(&name, error))?;
        Ok(Self { name, bytes: Box::new(file), length: length(path), progress: None })
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Shows a bar once reading takes long, if this is a file and standard error is a terminal.
    pub(crate) fn show_progress(&mut self) -> Option<ProgressBar> {
        let length = self.length.filter(|_| io::stderr().is_terminal())?;
        let style = ProgressStyle::with_template("{wide_bar} {bytes} of {total_bytes}, {eta} left");
        let bar = ProgressBar::with_draw_target(Some(length), ProgressDrawTarget::hidden());
        self.progress = Some(bar.with_style(style.ok()?).with_finish(ProgressFinish::AndClear));
        self.progress.clone()
    }
}

fn length(path: &Path) -> Option<u64> {
    path.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        if let Some(bar) = &self.progress {
            if bar.is_hidden() && bar.elapsed() > PATIENCE {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.inc(count as u64);
        }
        Ok(count)
    }
}
