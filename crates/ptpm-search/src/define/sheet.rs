//! The cells and the groups of the rows of one chunk, and what a program reads from them.

use std::borrow::Cow;

use ptpm_log::stages::{CellColumn, DecimalMarks, TextColumn, is_unknown_cell};
use ptpm_log::text::CellDates;
use ptpm_syntax::condition::Comparator;

use super::columns::mixed::MixedColumn;
use super::columns::numbers::known;
use super::columns::truth::Truth;
use super::columns::values::ValueColumn;
use super::regex::compiled::Captured;
use super::sources::{Origin, Sources};

/// What is made of each cell of a column. An unknown cell always gives an unknown result.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Reading {
    /// A cell that is no number is unknown here.
    Numbers,
    Mixed,
    /// True.
    Known,
    Equals(String),
    /// Whether it is one of these, which are sorted.
    Among(Vec<String>),
    Text(Comparator, String),
    /// Compared as a date if it is one, and else as text.
    Date(Comparator, String),
}

#[derive(Debug)]
pub(super) struct Sheet<'a> {
    pub(super) length: usize,
    sources: &'a Sources,
    cells: &'a [CellColumn],
    /// One for each regex.
    captured: Vec<Captured<'a>>,
    /// How the numbers in groups are written.
    marks: DecimalMarks,
}

/// The text of the cells that are searched but have none of their own, at their places.
pub(super) fn spell_cells(sources: &Sources, cells: &[CellColumn]) -> Vec<TextColumn> {
    let spell = |(place, cells): (usize, &CellColumn)| {
        let mut texts = TextColumn::default();
        if !matches!(cells, CellColumn::Text(..))
            && sources.regexes.iter().any(|used| used.subject == Some(Origin::Cell(place)))
        {
            (0..cells.len()).for_each(|row| texts.push(&cells.text(row).unwrap_or_default()));
        }
        texts
    };
    cells.iter().enumerate().map(spell).collect()
}

impl<'a> Sheet<'a> {
    /// The sheet of `length` rows, given what the regexes for whole lines have `captured` in them.
    /// `spelled` is from [`spell_cells`].
    pub(super) fn new(
        sources: &'a Sources,
        length: usize,
        captured: Vec<Captured<'a>>,
        (cells, spelled): (&'a [CellColumn], &'a [TextColumn]),
        marks: DecimalMarks,
    ) -> Self {
        let mut sheet = Self { length, sources, cells, captured, marks };
        let if_known = |text: &'a str| (!is_unknown_cell(text)).then_some(text);
        for used in &sources.regexes {
            let captured = match used.subject {
                None => continue,
                Some(Origin::Groups(ref groups)) => {
                    used.regex.search_each(sheet.group_texts(groups).into_iter().map(if_known))
                }
                Some(Origin::Cell(place)) => {
                    let texts = if let CellColumn::Text(texts, _) = &cells[place] {
                        texts
                    } else {
                        &spelled[place]
                    };
                    used.regex.search_each(texts.iter().map(if_known))
                }
            };
            sheet.captured.push(captured);
        }
        sheet
    }

    /// For each row, the text of the first of `groups` that has any.
    pub(super) fn group_texts(&self, groups: &[(usize, usize)]) -> Vec<&'a str> {
        let mut texts = vec![""; self.length];
        for &(regex, group) in groups.iter().rev() {
            let (captured, width) =
                (&self.captured[regex], self.sources.regexes[regex].regex.groups().len());
            for (&row, found) in captured.rows.iter().zip(captured.groups.chunks_exact(width)) {
                if !found[group].is_empty() {
                    texts[row] = found[group];
                }
            }
        }
        texts
    }

    pub(super) fn column(&self, origin: &Origin) -> Cow<'a, CellColumn> {
        match origin {
            &Origin::Cell(place) => Cow::Borrowed(&self.cells[place]),
            Origin::Groups(groups) => {
                let mut texts = TextColumn::default();
                self.group_texts(groups).into_iter().for_each(|text| texts.push(text));
                Cow::Owned(CellColumn::Text(texts, self.marks))
            }
        }
    }

    /// Whether the regex at this place matches in each row.
    pub(super) fn matched(&self, regex: usize) -> Vec<Truth> {
        let mut truths = match &self.sources.regexes[regex].subject {
            Some(subject) => test_texts(&self.column(subject), |_| false),
            None => vec![Truth::False; self.length],
        };
        self.captured[regex].rows.iter().for_each(|&row| truths[row] = Truth::True);
        truths
    }

    /// Reads a column. If cells that are read as numbers are none, it sets `has_bad_cells`.
    pub(super) fn read(
        &self,
        origin: &Origin,
        reading: &Reading,
        dates: &CellDates,
        has_bad_cells: &mut bool,
    ) -> ValueColumn {
        let cells = self.column(origin);
        ValueColumn::Truths(match reading {
            Reading::Numbers => {
                let (numbers, others) = cells.numbers();
                *has_bad_cells |= !others.is_empty();
                return ValueColumn::Numbers(numbers.into_owned());
            }
            Reading::Mixed => return ValueColumn::Mixed(MixedColumn::of_cells(&cells, dates)),
            Reading::Known => match &*cells {
                CellColumn::Text(..) => test_texts(&cells, |_| true),
                CellColumn::Numbers(values) | CellColumn::Times(values, _) => known(values),
            },
            Reading::Equals(other) => test_texts(&cells, |text| text == other),
            Reading::Among(sorted) => {
                test_texts(&cells, |text| sorted.binary_search_by(|one| (**one).cmp(text)).is_ok())
            }
            Reading::Text(comparator, other) => {
                test_texts(&cells, |text| comparator.admits(text.cmp(other)))
            }
            Reading::Date(comparator, date) => {
                let mut one = TextColumn::default();
                one.push(date);
                let date = MixedColumn::of_cells(&CellColumn::Text(one, self.marks), dates);
                let cells = MixedColumn::of_cells(&cells, dates);
                let holds =
                    |row| cells.compare(row, &date, 0).map(|order| comparator.admits(order));
                (0..self.length).map(|row| holds(row).into()).collect()
            }
        })
    }
}

#[inline(always)]
fn test_texts(cells: &CellColumn, holds: impl Fn(&str) -> bool) -> Vec<Truth> {
    match cells {
        CellColumn::Text(texts, _) => {
            texts.iter().map(|text| (!is_unknown_cell(text)).then(|| holds(text)).into()).collect()
        }
        _ => (0..cells.len()).map(|row| cells.text(row).map(|text| holds(&text)).into()).collect(),
    }
}
