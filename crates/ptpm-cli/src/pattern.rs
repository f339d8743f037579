//! Loads the pattern that the flags name.

use std::io::Read;
use std::path::Path;

use ptpm::log::decode_text;
use ptpm::{Pta, constrain, parse_dot, parse_expr, parse_letters};

use crate::args::PatternArgs;
use crate::failure::{Failure, Fallible};
use crate::input::Input;

/// It keeps a huge log that was given to `-f` by mistake out of memory.
const MAX_FILE_MIB: u64 = 64;

/// The pattern, with the constraints of `--where`.
pub(crate) fn load(args: &PatternArgs) -> Fallible<Pta> {
    let pattern = match (&args.expression, &args.automaton) {
        (Some(text), _) => {
            let parse = if args.letters { parse_letters } else { parse_expr };
            parse(text).map_err(|error| Failure::at("the expression", error))?
        }
        (None, Some(path)) => read_automaton(path)?,
        (None, None) => {
            return Err(Failure::new(
                "there is no pattern; give one with -e EXPR or -f FILE.dot, or see ptpm --help",
            ));
        }
    };
    args.constraints.iter().try_fold(pattern, |pattern, text| {
        constrain(&pattern, text).map_err(|error| Failure::at("--where", error))
    })
}

fn read_automaton(path: &Path) -> Fallible<Pta> {
    let input = Input::open(path)?;
    let (name, mut bytes) = (input.name().to_owned(), Vec::new());
    let length = input.take((MAX_FILE_MIB << 20) + 1).read_to_end(&mut bytes);
    if length.map_err(|error| Failure::at(&name, error))? as u64 > MAX_FILE_MIB << 20 {
        let cause = format!("the pattern is over the limit of {MAX_FILE_MIB} MiB; is it a log?");
        return Err(Failure::at(name, cause));
    }
    let text = decode_text(&bytes).map_err(|error| Failure::at(&name, error))?;
    parse_dot(&text).map_err(|error| Failure::at(&name, error))
}
