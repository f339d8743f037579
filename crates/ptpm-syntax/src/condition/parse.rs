//! The grammar of definitions. From loose to tight: `or`, `and`, `not`, comparisons, `+ -`, `* /`.

use ptpm_poly::Rational;

use super::phrase::{Phrase, Sorted};
use super::tokens::{comparator, keyword, number, path, quoted_column, regex};
use super::tree::{Arithmetic, Condition, Definition, Operand, Spanned};
use crate::cursor::{Cursor, unclosed};
use crate::error::{ParseResult, SyntaxError, SyntaxFault, cite};
use crate::names::{Spelling, Text, event};

/// Each level takes the parser through all its rules.
const MAX_BRACKETS: usize = 50;

/// Reads `NAME = CONDITION`.
///
/// # Errors
/// If the text is no definition, or is nested too deeply. Its regexes are not checked.
pub fn parse_definition(text: &str) -> Result<Definition, SyntaxError> {
    let mut parser = ConditionParser { cursor: Cursor::new(text), brackets: 0 };
    let (name, condition) = parser.definition().map_err(|fault| fault.locate(text))?;
    Ok(Definition { name, condition, source: text.to_owned() })
}

struct ConditionParser<'a> {
    cursor: Cursor<'a>,
    /// How many are open. Every recursion passes through one.
    brackets: usize,
}

impl ConditionParser<'_> {
    fn definition(&mut self) -> ParseResult<(String, Condition)> {
        let at = self.cursor.here();
        let name = event(&mut self.cursor, Spelling::Words).ok().flatten();
        let Some(name) = name.filter(|name| !name.is_empty() && self.eat_lone_equals()) else {
            let message = "a definition begins with a name and `=`, as in `fast = speed > 120`; a \
                           name that is more than a word goes in quotes";
            return Err(SyntaxFault::new(at, message));
        };
        let phrase = self.disjunction()?;
        self.refuse_foreign_signs()?;
        self.cursor.expect_end("an operator, `and`, `or` or the end")?;
        Ok((name, phrase.condition()?))
    }

    fn eat_lone_equals(&mut self) -> bool {
        self.cursor.eat("=") && !self.cursor.rest().starts_with('=')
    }

    fn refuse_foreign_signs(&mut self) -> ParseResult<()> {
        let word = match self.cursor.peek() {
            Some('&') => "and",
            Some('|') => "or",
            Some('!') => "not",
            _ => return Ok(()),
        };
        Err(SyntaxFault::new(
            self.cursor.offset(),
            format!("in a condition, this is written `{word}`"),
        ))
    }

    fn disjunction(&mut self) -> ParseResult<Phrase> {
        self.joined("or", Condition::Any, |parser| {
            parser.joined("and", Condition::All, Self::negation)
        })
    }

    fn joined(
        &mut self,
        word: &str,
        join: fn(Vec<Condition>) -> Condition,
        part: fn(&mut Self) -> ParseResult<Phrase>,
    ) -> ParseResult<Phrase> {
        let first = part(self)?;
        if !keyword(&mut self.cursor, word) {
            return Ok(first);
        }
        let (at, mut depth) = (first.at, first.depth);
        let mut parts = vec![first.condition()?];
        loop {
            let next = part(self)?;
            depth = depth.max(next.depth);
            parts.push(next.condition()?);
            if !keyword(&mut self.cursor, word) {
                return Phrase::new(at, depth, Sorted::Condition(join(parts)));
            }
        }
    }

    fn negation(&mut self) -> ParseResult<Phrase> {
        let at = self.cursor.here();
        let count = std::iter::from_fn(|| keyword(&mut self.cursor, "not").then_some(())).count();
        let phrase = self.comparison()?;
        if count == 0 {
            return Ok(phrase);
        }
        let depth = phrase.depth;
        Phrase::new(at, depth, negated(count % 2 == 1, phrase.condition()?))
    }

    fn comparison(&mut self) -> ParseResult<Phrase> {
        let left = self.sum()?;
        let (at, mut depth) = (left.at, left.depth);
        let body = if let Some(comparator) = comparator(&mut self.cursor)? {
            let (left, right) = (left.operand()?, self.sum()?);
            depth = depth.max(right.depth);
            let right = right.compared_with(&left)?;
            Sorted::Condition(Condition::Compare(left, comparator, right))
        } else if let Some(sign) = ["~", "!~"].into_iter().find(|sign| self.cursor.eat(sign)) {
            negated(sign == "!~", self.search_in(left.operand()?, at)?)
        } else if keyword(&mut self.cursor, "is") {
            let is_negated = keyword(&mut self.cursor, "not");
            if !keyword(&mut self.cursor, "empty") && !keyword(&mut self.cursor, "null") {
                return Err(self.cursor.expected("`empty` or `not empty`"));
            }
            negated(is_negated, Condition::IsEmpty(*left.unquoted("`is empty`")?))
        } else {
            let is_negated = keyword(&mut self.cursor, "not");
            match keyword(&mut self.cursor, "in") {
                true => negated(is_negated, self.list(left.operand()?, &mut depth)?),
                false if is_negated => return Err(self.cursor.expected("`in`")),
                false => return Ok(left),
            }
        };
        let next = self.cursor.here();
        if comparator(&mut self.cursor)?.is_some() {
            let message = "comparisons do not chain; join them, as in `1 < x and x < 5`";
            return Err(SyntaxFault::new(next, message));
        }
        Phrase::new(at, depth, body)
    }

    /// Reads the regex that `operand`, which stands at `at`, is searched with.
    fn search_in(&mut self, operand: Operand, at: usize) -> ParseResult<Condition> {
        match operand {
            Operand::Column(column) => regex(&mut self.cursor, Some(column)),
            Operand::Prev(inner) => Ok(Condition::Prev(Box::new(self.search_in(*inner, at)?))),
            _ => {
                Err(SyntaxFault::new(at, "only a column can be searched; expected one before `~`"))
            }
        }
    }

    fn list(&mut self, left: Operand, depth: &mut usize) -> ParseResult<Condition> {
        let open = self.cursor.here();
        self.cursor.expect("(", "a list in round brackets, as in `(1, 2)`")?;
        let mut items = Vec::new();
        while items.is_empty() || self.cursor.eat(",") {
            let item = self.sum()?;
            *depth = item.depth.max(*depth);
            items.push(item.compared_with(&left)?);
        }
        self.close(open, "`,` or `)`")?;
        Ok(Condition::In(left, items))
    }

    fn sum(&mut self) -> ParseResult<Phrase> {
        self.chain([("+", Arithmetic::Add), ("-", Arithmetic::Subtract)], |parser| {
            parser.chain([("*", Arithmetic::Multiply), ("/", Arithmetic::Divide)], Self::signed)
        })
    }

    fn chain(
        &mut self,
        signs: [(&str, Arithmetic); 2],
        part: fn(&mut Self) -> ParseResult<Phrase>,
    ) -> ParseResult<Phrase> {
        let mut total = part(self)?;
        while let Some(&(_, operation)) = signs.iter().find(|sign| self.cursor.eat(sign.0)) {
            let (at, depth) = (total.at, total.depth);
            let (left, right) = (total.unquoted("arithmetic")?, part(self)?);
            let depth = depth.max(right.depth);
            let computed = Operand::Computed(left, operation, right.unquoted("arithmetic")?);
            total = Phrase::new(at, depth, Sorted::Operand(computed))?;
        }
        Ok(total)
    }

    fn signed(&mut self) -> ParseResult<Phrase> {
        let at = self.cursor.here();
        let mut is_negative = None;
        while let Some(sign @ ('+' | '-')) = self.cursor.peek() {
            self.cursor.take_char();
            is_negative = Some(is_negative.unwrap_or(false) != (sign == '-'));
        }
        let phrase = self.atom()?;
        let Some(is_negative) = is_negative else { return Ok(phrase) };
        let depth = phrase.depth;
        let operation = if is_negative { Arithmetic::Subtract } else { Arithmetic::Add };
        let operand = match *phrase.unquoted("arithmetic")? {
            Operand::Number(number) => Operand::Number(if is_negative { -number } else { number }),
            other => {
                Operand::Computed(Operand::Number(Rational::ZERO).into(), operation, other.into())
            }
        };
        Phrase::new(at, depth, Sorted::Operand(operand))
    }

    fn atom(&mut self) -> ParseResult<Phrase> {
        self.refuse_foreign_signs()?;
        let at = self.cursor.here();
        let mut text = Text::default();
        let operand = match self.cursor.peek() {
            Some('(') => return Ok(Phrase { at, ..self.bracket()? }),
            Some('/') => {
                return Phrase::new(at, 0, Sorted::Condition(regex(&mut self.cursor, None)?));
            }
            Some('0'..='9' | '.') => Operand::Number(number(&mut self.cursor)?),
            Some('`') => Operand::Column(quoted_column(&mut self.cursor)?),
            _ if text.append_quoted(&mut self.cursor)? => Operand::Text(text.as_str().to_owned()),
            _ => {
                let word = path(&mut self.cursor.clone());
                match word.to_ascii_lowercase().as_str() {
                    "" | "and" | "or" | "not" => {
                        return Err(self.cursor.expected("a column, a number, text or a regex"));
                    }
                    "null" => return Err(SyntaxFault::new(at, "ask for this with `x is empty`")),
                    _ => self.cursor.take(word.len()),
                };
                match word {
                    _ if self.cursor.peek() == Some('(') => return self.call(word, at),
                    // JSON and Python write these without quotes.
                    "true" | "false" | "True" | "False" => Operand::Text(word.to_owned()),
                    _ => Operand::Column(Spanned { text: word.to_owned(), at }),
                }
            }
        };
        Phrase::new(at, 0, Sorted::Operand(operand))
    }

    fn call(&mut self, function: &str, at: usize) -> ParseResult<Phrase> {
        let name = function.to_ascii_lowercase();
        if !["abs", "prev", "changes", "rises", "falls"].contains(&name.as_str()) {
            let message = format!(
                "{} is not a function; expected abs, prev, changes, rises or falls, or backticks \
                 around the name of a column",
                cite(function)
            );
            return Err(SyntaxFault::new(at, message));
        }
        let argument = self.bracket()?;
        let (depth, user) = (argument.depth, cite(function));
        let body = match (name.as_str(), matches!(argument.body, Sorted::Operand(_))) {
            ("abs", _) => Sorted::Operand(Operand::Abs(argument.unquoted(&user)?)),
            ("prev", true) => Sorted::Operand(Operand::Prev(argument.unquoted(&user)?)),
            ("changes", true) => Sorted::Condition(Condition::Changes(*argument.unquoted(&user)?)),
            ("prev", _) => Sorted::Condition(Condition::Prev(argument.condition()?.into())),
            ("changes", _) => Sorted::Condition(Condition::Flips(argument.condition()?.into())),
            ("rises", _) => Sorted::Condition(Condition::Rises(argument.condition()?.into())),
            _ => Sorted::Condition(Condition::Falls(argument.condition()?.into())),
        };
        Phrase::new(at, depth, body)
    }

    /// Reads the bracket that opens here.
    fn bracket(&mut self) -> ParseResult<Phrase> {
        let open = self.cursor.here();
        self.cursor.take_char();
        self.brackets += 1;
        if self.brackets > MAX_BRACKETS {
            let message =
                format!("the brackets are over the limit of {MAX_BRACKETS} levels; use fewer");
            return Err(SyntaxFault::new(open, message));
        }
        let inner = self.disjunction()?;
        self.brackets -= 1;
        self.close(open, "an operator or `)`")?;
        Ok(inner)
    }

    fn close(&mut self, open: usize, expected: &str) -> ParseResult<()> {
        self.refuse_foreign_signs()?;
        match self.cursor.peek() {
            None => Err(unclosed(open, "(", ")")),
            Some(_) => self.cursor.expect(")", expected),
        }
    }
}

fn negated(is_negated: bool, condition: Condition) -> Sorted {
    Sorted::Condition(if is_negated { Condition::Not(Box::new(condition)) } else { condition })
}
