//! Errors, and how they point at their cause.

use unicode_width::UnicodeWidthStr;

/// How many characters an error shows on each side of the fault, and of a name that it quotes.
const CONTEXT: usize = 48;

/// Why a text is not a pattern, and where. It displays the line, with a caret under the fault.
///
/// ```
/// let error = ptpm_syntax::parse_expr("a (b | c").unwrap_err();
/// assert_eq!(
///     error.to_string(),
///     "line 1, column 3: this `(` is never closed; expected `)`\n  a (b | c\n    ^"
/// );
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}\n{excerpt}")]
#[non_exhaustive]
pub struct SyntaxError {
    line: usize,
    column: usize,
    message: String,
    excerpt: String,
}

impl SyntaxError {
    /// The line of the fault, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The place of the fault in its line, in characters counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What is wrong and what was expected, on one line and without the position.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// An error at a byte offset in the text being read.
#[derive(Debug)]
pub(crate) struct SyntaxFault {
    pub(crate) at: usize,
    message: String,
}

pub(crate) type ParseResult<T> = Result<T, SyntaxFault>;

impl SyntaxFault {
    pub(crate) fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at, message: message.into() }
    }

    pub(crate) fn moved_to(self, at: usize) -> Self {
        Self { at, ..self }
    }

    /// The error as a user sees it, given the text that the offset counts in.
    pub(crate) fn locate(self, source: &str) -> SyntaxError {
        let (before, after) = source.split_at(source.floor_char_boundary(self.at));
        let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let before = before.trim_start_matches('\u{feff}');
        let after = after.split(['\n', '\r']).next().unwrap_or_default();
        let left = visible(&match before.char_indices().nth_back(CONTEXT) {
            Some((cut, _)) => format!("...{}", &before[cut..]),
            None => before.to_owned(),
        });
        SyntaxError {
            line: breaks + 1,
            column: before.chars().count() + 1,
            message: visible(&self.message),
            excerpt: format!("  {left}{}\n  {}^", visible(&clip(after)), " ".repeat(left.width())),
        }
    }
}

/// A piece of the user's text, to stand in a message.
pub(crate) fn cite(text: &str) -> String {
    format!("`{}`", clip(text))
}

fn clip(text: &str) -> String {
    match text.char_indices().nth(CONTEXT) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}

/// Whether a terminal would hide the character, or act on it.
fn is_hidden(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{feff}')
        || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

fn visible(text: &str) -> String {
    escape_hidden(&text.replace('\t', " "))
}

/// The text with `\u{…}` in place of each hidden character.
pub(crate) fn escape_hidden(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        if is_hidden(letter) {
            escaped.extend(letter.escape_unicode());
        } else {
            escaped.push(letter);
        }
    }
    escaped
}
