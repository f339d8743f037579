//! Quoted text and the names of events.

use crate::cursor::{Cursor, is_word, plain, unclosed};
use crate::error::{ParseResult, SyntaxFault};

/// A text without its quotes and escapes, which knows where in the source each part stood.
#[derive(Debug, Default)]
pub(crate) struct Text {
    value: String,
    /// Offsets in `value` and in the source, from which both run in step until the next pair.
    anchors: Vec<(usize, usize)>,
}

impl Text {
    pub(crate) fn verbatim(value: &str, at: usize) -> Self {
        Self { value: value.to_owned(), anchors: vec![(0, at)] }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.value
    }

    /// Where the text begins in the source.
    pub(crate) fn at(&self) -> usize {
        self.source_offset(0)
    }

    fn source_offset(&self, offset: usize) -> usize {
        let anchor = self.anchors.iter().take_while(|anchor| anchor.0 <= offset).last();
        anchor.map_or(offset, |(own, source)| source + (offset - own))
    }

    /// Reads the text with `parser`, whose faults then point into the source.
    pub(crate) fn read<T>(
        &self,
        parser: impl FnOnce(&mut Cursor<'_>) -> ParseResult<T>,
    ) -> ParseResult<T> {
        parser(&mut Cursor::new(&self.value)).map_err(|fault| {
            let at = self.source_offset(fault.at);
            fault.moved_to(at)
        })
    }

    /// Appends the quoted text that comes next, and says whether there was one.
    pub(crate) fn append_quoted(&mut self, cursor: &mut Cursor<'_>) -> ParseResult<bool> {
        let Some(quote @ ('"' | '\'')) = cursor.peek() else { return Ok(false) };
        let at = cursor.offset();
        // Between plain quotes, typographic ones are ordinary characters.
        let typographic = cursor.take_char() != Some(quote);
        let closes = |letter| letter == quote || (typographic && plain(letter) == quote);
        loop {
            self.anchors.push((self.value.len(), cursor.offset()));
            self.value += cursor.take_while(|letter| letter != '\\' && !closes(letter));
            match cursor.take_char() {
                Some('\\') => self.value.extend(escape(cursor, closes)?),
                Some(_) => return Ok(true),
                None => return Err(unclosed(at, &quote.to_string(), &quote.to_string())),
            }
        }
    }
}

/// The length of the line break that begins `text`, if one does.
fn line_break(text: &str) -> Option<usize> {
    ["\r\n", "\n", "\r"].into_iter().find(|end| text.starts_with(end)).map(str::len)
}

/// What the backslash just read stands for. One that begins no escape is itself, as in DOT.
fn escape(cursor: &mut Cursor<'_>, closes: impl Fn(char) -> bool) -> ParseResult<Option<char>> {
    let (at, rest) = (cursor.offset() - 1, cursor.rest());
    if rest.starts_with(|letter| letter == '\\' || closes(letter)) {
        return Ok(cursor.take_char());
    }
    if let Some(newline) = line_break(rest) {
        cursor.take(newline);
        return Ok(None);
    }
    // Graphviz may break a long line anywhere, even within an escape.
    let mut ahead = cursor.clone();
    let mut next = || {
        while let Some(newline) = ahead.rest().strip_prefix('\\').and_then(line_break) {
            ahead.take(1 + newline);
        }
        ahead.take_char()
    };
    if next() != Some('u') || next() != Some('{') {
        return Ok(Some('\\'));
    }
    let (mut digits, mut last) = (String::new(), next());
    while let Some(digit) = last.filter(char::is_ascii_hexdigit) {
        digits.push(digit);
        last = next();
    }
    *cursor = ahead;
    match (u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32), last) {
        (Some(letter), Some('}')) => Ok(Some(letter)),
        _ => Err(SyntaxFault::new(
            at,
            r"expected the hexadecimal code of a character, as in `\u{e9}`",
        )),
    }
}

/// How the names of events are written without quotes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    Words,
    Letters,
}

/// The name of an event, if one comes next.
pub(crate) fn event(cursor: &mut Cursor<'_>, spelling: Spelling) -> ParseResult<Option<String>> {
    let mut quoted = Text::default();
    if quoted.append_quoted(cursor)? {
        return Ok(Some(quoted.value));
    }
    if !cursor.peek().is_some_and(is_word) {
        return Ok(None);
    }
    if spelling == Spelling::Letters {
        return Ok(cursor.take_char().map(String::from));
    }
    let name = cursor.take_while(is_word);
    if cursor.rest().strip_prefix('.').is_some_and(|rest| rest.starts_with(is_word)) {
        let message = "a `.` between two words is ambiguous; put quotes around a name that has \
                       a dot, or spaces around a `.` that means any event";
        return Err(SyntaxFault::new(cursor.offset(), message));
    }
    Ok(Some(name.to_owned()))
}

/// The names that come next, with or without commas between them.
pub(crate) fn events(cursor: &mut Cursor<'_>, spelling: Spelling) -> ParseResult<Vec<String>> {
    let mut names = Vec::new();
    while let Some(name) = event(cursor, spelling)? {
        names.push(name);
        cursor.eat(",");
    }
    Ok(names)
}

/// Checks that a parameter may have this name.
pub(crate) fn check_parameter(name: &str, at: usize) -> ParseResult<()> {
    if !matches!(name, "start" | "end") {
        return Ok(());
    }
    let message = format!(
        "a parameter cannot be named `{name}`, which is the {name} of the window; rename it"
    );
    Err(SyntaxFault::new(at, message))
}
