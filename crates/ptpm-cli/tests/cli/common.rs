//! Runs the binary in a folder of its own.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// Three requests, which wait 3, 11.5 and 18.
pub(crate) const LOG: &str = "ask 1\nyes 4\nask 6\nyes 17.5\nask 20\nyes 38\n";
pub(crate) const LATE: &str = "-e 'ask yes%(>p)'";
pub(crate) const LATE_MATCHES: &str = "\
lines 1-2: 0 <= start <= 1, 4 <= end < 6, p < 3
lines 3-4: 4 < start <= 6, 17.5 <= end < 20, p < 11.5
lines 5-6: 17.5 < start <= 20, 38 <= end, p < 18
";
/// The same pattern in ParamMONAA's DOT.
pub(crate) const LATE_DOT: &str = r#"digraph G {
  graph [param_dimensions=1, clock_dimensions=1];
  1 [init=1][match=0]; 2 [init=0][match=0]; 3 [init=0][match=0]; 4 [init=0][match=1];
  1 -> 2 [label=ask][reset="{0}"];
  2 -> 3 [label=yes][guard="{x0 > p0}"];
  3 -> 4 [label="$"];
}"#;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Run {
    /// The output of a run that matched and had nothing else to say.
    #[track_caller]
    pub(crate) fn clean(self) -> String {
        assert_eq!((self.status, &*self.err), (0, ""), "{}", self.out);
        self.out
    }

    /// The message of a run that failed before it had any result.
    #[track_caller]
    pub(crate) fn error(self) -> String {
        assert_eq!((self.status, &*self.out), (2, ""), "{}", self.err);
        self.err
    }

    #[track_caller]
    pub(crate) fn fails_with(self, parts: &[&str]) {
        let message = self.error();
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    }

    pub(crate) fn objects(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// The binary with `arguments`, which are split at the spaces outside single quotes.
pub(crate) fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ptpm"));
    for (place, part) in arguments.split('\'').enumerate() {
        match place % 2 {
            0 => command.args(part.split_whitespace()),
            _ => command.arg(part),
        };
    }
    command
}

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        self.feed(arguments, "")
    }

    pub(crate) fn feed(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        let path = self.0.path().join(".input");
        fs::write(&path, input).unwrap();
        self.finish(command(arguments).stdin(File::open(path).unwrap()))
    }

    /// Runs a script in which `ptpm` is the binary.
    pub(crate) fn shell(&self, script: &str) -> Run {
        let script = format!("ptpm() {{ \"$0\" \"$@\"; }}\n{script}");
        self.finish(Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_ptpm")]))
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    fn finish(&self, command: &mut Command) -> Run {
        let output = command.current_dir(&self.0).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Run { status: output.status.code().unwrap(), out, err }
    }
}

/// Runs the binary with `input` on standard input.
pub(crate) fn ptpm(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    Folder::new().feed(arguments, input)
}

/// `a` and `b` in turn, at the times from 1 to `length`.
pub(crate) fn alternating(length: usize) -> String {
    (1..=length).map(|time| format!("{} {time}\n", ["b", "a"][time % 2])).collect()
}
