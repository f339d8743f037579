//! The grammar of expressions.

use ptpm_automata::{Label, Linear, ParamId, Relation, Variable};

use super::tree::{BoundId, Construct, Symbols, Tree};
use crate::cursor::{Cursor, is_word, unclosed};
use crate::error::{ParseResult, SyntaxFault};
use crate::guard::relation;
use crate::limits::{MAX_REPETITION, check_variables};
use crate::linear::sum;
use crate::names::{Spelling, check_parameter, event, events};

/// What may follow a complete expression.
const MORE: &str = "an event or an operator (a name with other signs than letters, digits and \
                    `_` needs quotes)";

struct ExprParser<'a> {
    cursor: Cursor<'a>,
    spelling: Spelling,
    symbols: Symbols,
}

pub(super) fn parse(text: &str, spelling: Spelling) -> ParseResult<(Tree, Symbols)> {
    let mut parser =
        ExprParser { cursor: Cursor::new(text), spelling, symbols: Symbols::default() };
    let tree = parser.either()?;
    if parser.cursor.peek() == Some(')') {
        return Err(SyntaxFault::new(
            parser.cursor.here(),
            "this `)` closes nothing; expected a `(` before it",
        ));
    }
    parser.cursor.expect_end(MORE)?;
    Ok((tree, parser.symbols))
}

/// The only part, or else all of them in `form`.
fn join(parts: Vec<Tree>, form: fn(Vec<Tree>) -> Construct, at: usize) -> ParseResult<Tree> {
    match <[Tree; 1]>::try_from(parts) {
        Ok([only]) => Ok(only),
        Err(parts) => Tree::new(form(parts), at),
    }
}

impl ExprParser<'_> {
    fn either(&mut self) -> ParseResult<Tree> {
        self.separated("|", Self::both, Construct::Either)
    }

    fn both(&mut self) -> ParseResult<Tree> {
        self.separated("&", Self::sequence, Construct::Both)
    }

    fn separated(
        &mut self,
        sign: &str,
        part: fn(&mut Self) -> ParseResult<Tree>,
        form: fn(Vec<Tree>) -> Construct,
    ) -> ParseResult<Tree> {
        let mut parts = vec![part(self)?];
        let at = self.cursor.here();
        while self.cursor.eat(sign) {
            parts.push(part(self)?);
        }
        join(parts, form, at)
    }

    fn sequence(&mut self) -> ParseResult<Tree> {
        let at = self.cursor.here();
        let mut parts = Vec::new();
        while let Some(next) = self.cursor.peek()
            && (is_word(next) || "\"'.$[(".contains(next))
        {
            if parts.last().is_some_and(Tree::has_end) {
                let message = "nothing can come after `$`, the end of the window; move the `$` \
                               to the end";
                return Err(SyntaxFault::new(self.cursor.here(), message));
            }
            let operand = if next == '(' { self.group()? } else { self.leaf()? };
            parts.push(self.postfixes(operand)?);
        }
        if parts.is_empty() {
            return Err(self.cursor.expected("an event, `.`, `[`, `(` or `$`"));
        }
        join(parts, Construct::Sequence, at)
    }

    fn group(&mut self) -> ParseResult<Tree> {
        let at = self.cursor.here();
        self.cursor.take_char();
        self.cursor.descend(at)?;
        let inner = self.either()?;
        self.cursor.ascend();
        self.close(at, "(", ")", MORE)?;
        Ok(inner)
    }

    fn close(&mut self, at: usize, open: &str, close: &str, other: &str) -> ParseResult<()> {
        if self.cursor.peek().is_none() {
            return Err(unclosed(at, open, close));
        }
        self.cursor.expect(close, &format!("`{close}` or {other}"))
    }

    fn leaf(&mut self) -> ParseResult<Tree> {
        let at = self.cursor.here();
        if self.cursor.eat("$") {
            return Tree::new(Construct::End, at);
        }
        let labels = if self.cursor.eat(".") {
            vec![Label::Any]
        } else if self.cursor.eat("[") {
            self.class(at)?
        } else {
            event(&mut self.cursor, self.spelling)?.into_iter().map(Label::Event).collect()
        };
        let labels = labels.into_iter().map(|label| self.symbols.add_label(label));
        Tree::new(Construct::Event(labels.collect()), at)
    }

    fn class(&mut self, at: usize) -> ParseResult<Vec<Label>> {
        let what = "the name of an event (in quotes, if it has other signs than letters, digits \
                    and `_`)";
        let negated = self.cursor.eat("^");
        let names = events(&mut self.cursor, self.spelling)?;
        if names.is_empty() {
            return Err(self.cursor.expected(what));
        }
        self.close(at, "[", "]", what)?;
        if negated {
            return Ok(vec![Label::any_except(names)]);
        }
        Ok(names.into_iter().map(Label::Event).collect())
    }

    fn postfixes(&mut self, mut tree: Tree) -> ParseResult<Tree> {
        while let Some(operator @ ('*' | '+' | '?' | '{' | '%')) = self.cursor.peek() {
            let (at, body) = (self.cursor.here(), Box::new(tree));
            self.cursor.take_char();
            let form = match operator {
                '*' => Construct::Repeat { body, least: 0, most: None },
                '+' => Construct::Repeat { body, least: 1, most: None },
                '?' => Construct::Repeat { body, least: 0, most: Some(1) },
                '{' => self.counts(body, at)?,
                _ => Construct::Timed { body, bounds: self.bounds()? },
            };
            tree = Tree::new(form, at)?;
        }
        Ok(tree)
    }

    fn counts(&mut self, body: Box<Tree>, at: usize) -> ParseResult<Construct> {
        let least = self.count()?;
        let most = if self.cursor.eat(",") { self.count()? } else { least };
        if least.or(most).is_none() {
            return Err(self.cursor.expected("a count, as in `{3}`, `{2,5}` or `{2,}`"));
        }
        self.cursor.expect("}", "`}` after the whole numbers of `{3}`, `{2,5}` or `{2,}`")?;
        let least = least.unwrap_or(0);
        if most.is_some_and(|most| most < least) {
            return Err(SyntaxFault::new(
                at,
                "the counts are backwards; expected the smaller one first",
            ));
        }
        Ok(Construct::Repeat { body, least, most })
    }

    fn count(&mut self) -> ParseResult<Option<usize>> {
        let at = self.cursor.here();
        match self.cursor.take_while(|digit| digit.is_ascii_digit()) {
            "" => Ok(None),
            digits => match digits.parse() {
                Ok(count @ ..=MAX_REPETITION) => Ok(Some(count)),
                _ => {
                    let message = format!(
                        "the count is over the limit of {MAX_REPETITION} repetitions; use `*` or \
                         `+`"
                    );
                    Err(SyntaxFault::new(at, message))
                }
            },
        }
    }

    fn bounds(&mut self) -> ParseResult<Vec<BoundId>> {
        let lower = self.bracket("(", Relation::Gt, "[", Relation::Ge);
        let lower =
            lower.ok_or_else(|| self.cursor.expected("`(` or `[`, as in `%(<5)` or `%[1,2]`"))?;
        if lower == Relation::Gt
            && let Some(relation) = relation(&mut self.cursor)
        {
            let value = self.sum()?;
            self.cursor.expect(")", "`)`")?;
            return Ok(vec![self.symbols.add_bound(relation, value)]);
        }
        let least = self.sum()?;
        self.cursor.expect(",", "`,` as in `%(1,p]`, or a comparison first as in `%(<p)`")?;
        let endless = self.cursor.eat("∞") || self.cursor.eat_word("inf");
        let most = if endless { None } else { Some(self.sum()?) };
        let upper = self.bracket(")", Relation::Lt, "]", Relation::Le);
        let upper = upper.ok_or_else(|| self.cursor.expected("`)` or `]`"))?;
        let bounds = [(lower, least)].into_iter().chain(most.map(|most| (upper, most)));
        Ok(bounds.map(|(relation, value)| self.symbols.add_bound(relation, value)).collect())
    }

    fn bracket(
        &mut self,
        round: &str,
        strict: Relation,
        square: &str,
        weak: Relation,
    ) -> Option<Relation> {
        if self.cursor.eat(round) { Some(strict) } else { self.cursor.eat(square).then_some(weak) }
    }

    fn sum(&mut self) -> ParseResult<Linear> {
        let parameters = &mut self.symbols.parameters;
        sum(&mut self.cursor, &mut |name, at| {
            check_parameter(name, at)?;
            let (index, _) = parameters.insert_full(name.to_owned());
            check_variables(parameters.len(), "parameter", at)?;
            Ok(Variable::Parameter(ParamId::new(index)))
        })
    }
}
