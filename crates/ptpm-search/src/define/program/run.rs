//! A program, its two stages, and how each is run.

use std::borrow::Cow;

use ptpm_log::escape::quoted;
use ptpm_log::text::CellDates;

use super::operation::{NumberCheck, Operation, OperationId};
use crate::define::columns::numbers;
use crate::define::columns::recall::Recall;
use crate::define::columns::truth::Truth;
use crate::define::columns::values::ValueColumn;
use crate::define::operands::Operands;
use crate::define::sheet::Sheet;

/// The conditions of one stage, each with the place of its name.
type Verdicts = Vec<(usize, OperationId)>;

#[derive(Debug)]
pub(in crate::define) struct Program {
    pub(super) operations: Vec<Operation>,
    /// The conditions that need only their own row.
    immediate: Verdicts,
    /// The others.
    deferred: Verdicts,
    /// The results of the first stage that the second takes.
    carried: Vec<OperationId>,
    checks: Vec<NumberCheck>,
}

/// What the first stage makes of some rows.
#[derive(Debug)]
pub(in crate::define) struct Evaluated {
    /// For each row, a bit for each name that it has so far.
    pub(in crate::define) names: Vec<u64>,
    pub(in crate::define) operands: Operands,
    /// The rows that have a bad cell, in order, and what is wrong with each.
    pub(in crate::define) bad_cells: Vec<(usize, String)>,
}

impl Program {
    pub(super) fn new(
        operations: Vec<Operation>,
        results: Verdicts,
        checks: Vec<NumberCheck>,
    ) -> Self {
        let (mut looks_back, mut carried) = (Vec::<bool>::new(), Vec::new());
        for operation in &operations {
            let own = matches!(operation, Operation::Recall(..))
                || operation.inputs().any(|input| looks_back[input.0]);
            let is_constant = |input: &OperationId| {
                matches!(operations[input.0], Operation::Truth(_) | Operation::Number(_))
            };
            carried.extend(
                operation
                    .inputs()
                    .filter(|input| own && !looks_back[input.0] && !is_constant(input)),
            );
            looks_back.push(own);
        }
        carried.sort();
        carried.dedup();
        let (deferred, immediate) =
            results.into_iter().partition(|(_, result)| looks_back[result.0]);
        Self { operations, immediate, deferred, carried, checks }
    }

    /// The results of all conditions.
    pub(super) fn verdicts(&self) -> impl Iterator<Item = OperationId> {
        self.immediate.iter().chain(&self.deferred).map(|verdict| verdict.1)
    }

    pub(in crate::define) fn looks_back(&self) -> bool {
        !self.deferred.is_empty()
    }

    /// The first stage, which any thread can run.
    pub(in crate::define) fn evaluate(&self, sheet: &Sheet<'_>, dates: &CellDates) -> Evaluated {
        let mut has_bad_cells = false;
        let targets =
            self.immediate.iter().map(|verdict| verdict.1).chain(self.carried.iter().copied());
        let mut results = self.run_on(sheet, dates, targets, &mut has_bad_cells);
        let names = name_bits(&self.immediate, &results, sheet.length);
        let operands =
            self.carried.iter().filter_map(|id| results[id.0].take()).map(Cow::into_owned);
        let operands = Operands(operands.collect());
        let bad_cells = if has_bad_cells { self.bad_cells(sheet, dates) } else { Vec::new() };
        Evaluated { names, operands, bad_cells }
    }

    fn bad_cells(&self, sheet: &Sheet<'_>, dates: &CellDates) -> Vec<(usize, String)> {
        let results =
            self.run_on(sheet, dates, self.checks.iter().map(|check| check.is_reached), &mut false);
        let (mut bad_cells, mut is_bad) = (Vec::new(), vec![false; sheet.length]);
        for check in &self.checks {
            let (cells, is_reached) =
                (sheet.column(&check.origin), result(&results, check.is_reached).truths());
            for row in cells.numbers().1 {
                if is_reached[row] != Truth::False && !std::mem::replace(&mut is_bad[row], true) {
                    bad_cells
                        .push((row, not_a_number(&cells.text(row).unwrap_or_default(), check)));
                }
            }
        }
        bad_cells.sort();
        bad_cells
    }

    /// The second stage: the further names of `length` rows, as bits. `recall` is given each
    /// operation that looks back, and its input.
    pub(in crate::define) fn evaluate_in_order(
        &self,
        operands: &Operands,
        length: usize,
        mut recall: impl FnMut(OperationId, Recall, &ValueColumn) -> ValueColumn,
    ) -> Vec<u64> {
        let mut results = vec![None; self.operations.len()];
        for (id, column) in self.carried.iter().zip(&operands.0) {
            results[id.0] = Some(Cow::Borrowed(column));
        }
        let targets = self.deferred.iter().map(|verdict| verdict.1);
        self.run(&mut results, targets, length, |id, results| match self.operations[id.0] {
            Operation::Recall(how, input) => recall(id, how, result(results, input)),
            _ => unreachable!("what is read from a row is carried"),
        });
        name_bits(&self.deferred, &results, length)
    }

    fn run_on(
        &self,
        sheet: &Sheet<'_>,
        dates: &CellDates,
        targets: impl Iterator<Item = OperationId>,
        has_bad_cells: &mut bool,
    ) -> Vec<KeptResult<'static>> {
        let mut results = vec![None; self.operations.len()];
        self.run(&mut results, targets, sheet.length, |id, _| match &self.operations[id.0] {
            Operation::Read(origin, reading) => sheet.read(origin, reading, dates, has_bad_cells),
            Operation::Matched(regex) => ValueColumn::Truths(sheet.matched(*regex)),
            _ => unreachable!("the first stage does not look back"),
        });
        results
    }

    /// Computes the `results` of `targets` from those that are there. Any other is dropped after
    /// its last use. `outside` does the operations that need more than their inputs.
    fn run(
        &self,
        results: &mut [KeptResult<'_>],
        targets: impl Iterator<Item = OperationId>,
        length: usize,
        mut outside: impl FnMut(OperationId, &[KeptResult<'_>]) -> ValueColumn,
    ) {
        let mut uses = vec![0_usize; self.operations.len()];
        targets.for_each(|target| uses[target.0] += 1);
        for (place, operation) in self.operations.iter().enumerate().rev() {
            if uses[place] > 0 && results[place].is_none() {
                operation.inputs().for_each(|input| uses[input.0] += 1);
            }
        }
        for (place, operation) in self.operations.iter().enumerate() {
            if uses[place] == 0 || results[place].is_some() {
                continue;
            }
            let own = compute(operation, results, length)
                .unwrap_or_else(|| outside(OperationId(place), results));
            results[place] = Some(Cow::Owned(own));
            for input in operation.inputs() {
                uses[input.0] -= 1;
                results[input.0].take_if(|_| uses[input.0] == 0);
            }
        }
    }
}

/// The result of an operation, while it is needed.
type KeptResult<'a> = Option<Cow<'a, ValueColumn>>;

fn result<'a>(results: &'a [KeptResult<'_>], id: OperationId) -> &'a ValueColumn {
    results[id.0].as_deref().expect("a result is kept until its last use")
}

/// The result of `operation`, if it needs nothing but its inputs.
fn compute(
    operation: &Operation,
    results: &[KeptResult<'_>],
    length: usize,
) -> Option<ValueColumn> {
    use ValueColumn::{Numbers, Truths};
    let of = |id| result(results, id);
    Some(match *operation {
        Operation::Read(..) | Operation::Matched(_) | Operation::Recall(..) => return None,
        Operation::Truth(truth) => Truths(vec![truth; length]),
        Operation::Number(ref number) => Numbers(numbers::repeated(number.as_ref(), length)),
        Operation::Compute(left, how, right) => {
            Numbers(numbers::compute(of(left).numbers(), how, of(right).numbers()))
        }
        Operation::Abs(inner) => Numbers(numbers::abs(of(inner).numbers())),
        Operation::Known(inner) => Truths(numbers::known(of(inner).numbers())),
        Operation::Among(inner, ref sorted) => {
            Truths(numbers::is_among(of(inner).numbers(), sorted))
        }
        Operation::CompareNumbers(left, how, right) => {
            Truths(numbers::compare(of(left).numbers(), how, of(right).numbers()))
        }
        Operation::CompareCells(left, how, right) => {
            let (left, right) = (of(left).mixed(), of(right).mixed());
            let holds = |row| left.compare(row, right, row).map(|order| how.admits(order));
            Truths((0..left.len()).map(|row| holds(row).into()).collect())
        }
        Operation::Logic(left, how, right) => {
            Truths(how.of_columns(of(left).truths(), of(right).truths()))
        }
    })
}

fn name_bits(verdicts: &Verdicts, results: &[KeptResult<'_>], length: usize) -> Vec<u64> {
    let mut names = vec![0; length];
    for &(bit, id) in verdicts {
        for (names, &truth) in names.iter_mut().zip(result(results, id).truths()) {
            *names |= u64::from(truth == Truth::True) << bit;
        }
    }
    names
}

#[cold]
fn not_a_number(cell: &str, check: &NumberCheck) -> String {
    let has_marks =
        cell.contains(',') && cell.chars().all(|c| c.is_ascii_digit() || "+-.,' ".contains(c));
    let remedy = match has_marks {
        true => "say what its comma is with --time-format decimal-comma or decimal-point",
        false => {
            "to compare it as text, put the other side in quotes; to pass over such rows, use --skip-bad-rows"
        }
    };
    format!(
        "{} in the column {} is not a number, which the definition of {} needs; {remedy}",
        quoted(cell),
        quoted(&check.column),
        quoted(&check.user)
    )
}
