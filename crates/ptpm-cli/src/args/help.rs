//! The parts of `--help` that no flag gives.

pub(super) const USAGE: &str = "\
ptpm [match] (-e EXPR | -f FILE) [OPTIONS] [LOG]
       ptpm min|max PARAM (-e EXPR | -f FILE) [OPTIONS] [LOG]
       ptpm plot (-e EXPR | -f FILE) -o FILE.svg [OPTIONS] [LOG]
       ptpm show (-e EXPR | -f FILE) [OPTIONS]";

pub(super) const EXAMPLES: &str = "\
Expressions:
  a b     a, then b       a | b   either         .        any event     [^a b]  any other event
  a* a+   repetition      a{2,5}  2 to 5 times   $        the end of the window
  b%(<p)  b comes less than p after the event before it; also <=, =, >=, > and %[1,p)

Examples:
  Approvals that took more than 10 seconds
    ptpm -e 'request approve%(>p)' --where 'p >= 10' app.log
  The slowest of many interleaved requests
    ptpm max p -e 'request response%(=p)' --key id --ignore-others requests.csv
  Silences of more than a minute, in a growing log
    tail -f app.log | ptpm -e '$%(>1min)' --since first
  A picture of when, and for which p, the pattern matches
    ptpm plot -e 'request approve%(>p)' app.log -o late.svg

The exit status is 0 with a match, 1 with none, and 2 on an error.";

pub(super) const MATCH: &str = "\
Examples:
  ptpm match -e 'request approve%(>p)' --where 'p >= 10' app.log
  ptpm match -f pattern.dot --format json app.log
  ptpm match -e 'beat beat%(=p)' --ignore-others --summary app.log";

pub(super) const MIN: &str = "\
Examples:
  The shortest time that five failures in a row took
    ptpm min p -e 'fail (fail{4})%(=p)' --ignore-others app.log";

pub(super) const MAX: &str = "\
Examples:
  The slowest of many interleaved requests
    ptpm max p -e 'request response%(=p)' --key id --ignore-others requests.csv
  The longest silence
    ptpm max p -e '$%(>p)' --since first --until last app.log";

pub(super) const PLOT: &str = "\
Examples:
  When, and for which p, the pattern matches
    ptpm plot -e 'request approve%(>p)' app.log -o late.svg
  How many approvals took longer than each p up to a minute
    ptpm plot -e 'request approve%(>p)' app.log --axes p --view p=..60 -o late.svg";

pub(super) const SHOW: &str = "\
Examples:
  ptpm show -e 'request approve%(>p)' > late.dot
  ptpm show -f late.dot --as graphviz | dot -Tsvg > late.svg";

pub(super) const COMPLETIONS: &str = "\
Examples:
  ptpm completions bash > ~/.local/share/bash-completion/completions/ptpm
  ptpm completions fish > ~/.config/fish/completions/ptpm.fish";
