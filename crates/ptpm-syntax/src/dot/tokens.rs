//! The words of DOT: comments, keywords, identifiers and arrows.

use crate::cursor::{Cursor, is_blank, is_word, plain, unclosed};
use crate::error::{ParseResult, SyntaxFault};
use crate::names::Text;

/// A cursor that never rests on a comment.
#[derive(Debug, Clone)]
pub(super) struct DotTokens<'a> {
    pub(super) cursor: Cursor<'a>,
    typography: Typography,
}

/// What blanks, quotes, dashes and arrows outside ASCII are, where they stand outside quotes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Typography {
    /// What a word processor has made of the plain signs.
    Signs,
    /// Parts of names, as they are to Graphviz.
    Letters,
}

/// DOT counts all that is not ASCII as a letter. Blanks and typographic signs are not meant so.
fn is_bare(letter: char) -> bool {
    is_word(letter) || !(plain(letter).is_ascii() || is_blank(letter) || letter == '→')
}

impl<'a> DotTokens<'a> {
    pub(super) fn new(text: &'a str, typography: Typography) -> ParseResult<Self> {
        let mut tokens = Self { cursor: Cursor::new(text), typography };
        tokens.skip_comments()?;
        Ok(tokens)
    }

    fn skip_comments(&mut self) -> ParseResult<()> {
        loop {
            let at = self.cursor.here();
            if self.cursor.eat("//") || self.cursor.eat("#") {
                self.cursor.take_while(|letter| !matches!(letter, '\n' | '\r'));
            } else if self.cursor.eat("/*") {
                let length = self.cursor.rest().find("*/");
                self.cursor.take(length.ok_or_else(|| unclosed(at, "/*", "*/"))? + 2);
            } else {
                return Ok(());
            }
        }
    }

    pub(super) fn eat(&mut self, sign: &str) -> ParseResult<bool> {
        let found = self.cursor.eat(sign);
        self.skip_comments()?;
        Ok(found)
    }

    pub(super) fn expect(&mut self, sign: &str, what: &str) -> ParseResult<()> {
        self.cursor.expect(sign, what)?;
        self.skip_comments()
    }

    /// Reads `keyword`, in any case, if it comes next.
    pub(super) fn keyword(&mut self, keyword: &str) -> ParseResult<bool> {
        let found = self.cursor.clone().take_while(is_bare).eq_ignore_ascii_case(keyword);
        if found {
            self.cursor.take(keyword.len());
            self.skip_comments()?;
        }
        Ok(found)
    }

    pub(super) fn arrow(&mut self) -> ParseResult<bool> {
        let at = self.cursor.here();
        if self.eat("--")? {
            return Err(SyntaxFault::new(at, "an edge needs a direction; expected `->`"));
        }
        Ok(self.eat("->")? || self.eat("→")?)
    }

    /// Reads a word, a number, quoted texts joined by `+`, or an HTML text.
    pub(super) fn identifier(&mut self, what: &str) -> ParseResult<Text> {
        if let Some(name) = self.name_beyond_ascii() {
            self.skip_comments()?;
            return Ok(name);
        }
        let mut text = Text::default();
        if text.append_quoted(&mut self.cursor)? {
            self.skip_comments()?;
            while self.eat("+")? {
                if !text.append_quoted(&mut self.cursor)? {
                    return Err(self.cursor.expected("a quoted text after `+`"));
                }
                self.skip_comments()?;
            }
            return Ok(text);
        }
        text = if self.cursor.peek() == Some('<') { self.html()? } else { self.bare(what)? };
        self.skip_comments()?;
        Ok(text)
    }

    /// Reads a bare name as Graphviz would, if that is asked for and the name is not all ASCII.
    fn name_beyond_ascii(&mut self) -> Option<Text> {
        if self.typography == Typography::Signs {
            return None;
        }
        let at = self.cursor.here();
        let name = self.cursor.clone().take_while(|letter| is_word(letter) || !letter.is_ascii());
        (!name.is_ascii()).then(|| Text::verbatim(self.cursor.take(name.len()), at))
    }

    fn html(&mut self) -> ParseResult<Text> {
        let at = self.cursor.offset();
        let mut depth = 0_usize;
        let close = self.cursor.rest().find(|letter| {
            depth = depth + usize::from(letter == '<') - usize::from(letter == '>');
            depth == 0
        });
        let close = close.ok_or_else(|| unclosed(at, "<", ">"))?;
        Ok(Text::verbatim(&self.cursor.take(close + 1)[1..close], at + 1))
    }

    fn bare(&mut self, what: &str) -> ParseResult<Text> {
        let at = self.cursor.offset();
        let mut ahead = self.cursor.clone();
        let negative = ahead.eat("-");
        let number = ahead.take_while(|digit| digit.is_ascii_digit() || digit == '.');
        // Graphviz also writes `-.` without quotes.
        let is_number = number.contains(|digit| digit != '.') || (negative && number == ".");
        let letters = ahead.take_while(is_bare);
        if !is_number && (negative || letters.is_empty() || !number.is_empty()) {
            return Err(self.cursor.expected(what));
        }
        let text = Text::verbatim(self.cursor.take(ahead.offset() - at), at);
        // Graphviz would read `a-1` and `v1.2` as two names each.
        let mut next = self.cursor.rest().chars().map(plain);
        if matches!(next.next(), Some('-' | '.')) && next.next().is_some_and(is_bare) {
            let message = "expected quotes around a name that has `-` or `.` in it";
            return Err(SyntaxFault::new(at, message));
        }
        Ok(text)
    }
}
