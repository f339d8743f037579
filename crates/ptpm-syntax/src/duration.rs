//! A length of time by itself, outside any pattern.

use ptpm_automata::Rational;

use crate::cursor::Cursor;
use crate::error::{SyntaxError, SyntaxFault};
use crate::linear::sum;

/// Reads a length of time as patterns write it, such as `5`, `250ms` or `1.5min`, in seconds.
///
/// ```
/// assert_eq!(ptpm_syntax::parse_duration("1.5min")?, 90.into());
/// assert!(ptpm_syntax::parse_duration("-1s").is_err());
/// # Ok::<(), ptpm_syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// If the text is anything else, or the length is negative.
pub fn parse_duration(text: &str) -> Result<Rational, SyntaxError> {
    let fault = |at| SyntaxFault::new(at, "expected a length of time, such as 5s, 250ms or 2min");
    let mut cursor = Cursor::new(text);
    let length = sum(&mut cursor, &mut |_, at| Err(fault(at))).and_then(|length| {
        cursor.expect_end("the end of the length of time")?;
        if length.constant().is_negative() { Err(fault(0)) } else { Ok(length.constant().clone()) }
    });
    length.map_err(|fault| fault.locate(text))
}
