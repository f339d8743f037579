//! What a program makes of a line of text that no regex matches. Mostly that is nothing, and such
//! lines are then never looked at.

use super::operation::{Operation, OperationId};
use super::run::Program;
use crate::define::columns::recall::Recall;
use crate::define::columns::truth::Truth;
use crate::define::sources::Sources;

/// When such a line could get a name or change what is remembered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::define) enum BlankLinesMatter {
    Never,
    /// As for `falls(/regex/)`.
    AfterAMatch,
    /// As for `not /regex/`.
    Always,
}

impl BlankLinesMatter {
    /// If the key comes from groups, such a line has none, and shares no memory with the others.
    pub(in crate::define) fn to(program: &Program, sources: &Sources, has_group_key: bool) -> Self {
        if matters(program, sources, false) {
            Self::Always
        } else if !has_group_key && matters(program, sources, true) {
            Self::AfterAMatch
        } else {
            Self::Never
        }
    }
}

fn matters(program: &Program, sources: &Sources, remembers_any: bool) -> bool {
    // The truths that each result may have. For a value, any but unknown means that it is known.
    let mut possible: Vec<Vec<Truth>> = Vec::new();
    for operation in &program.operations {
        let may_be_known = |input: OperationId| possible[input.0] != [Truth::Unknown];
        let mut own = match *operation {
            Operation::Truth(truth) => vec![truth],
            Operation::Matched(regex) if sources.regexes[regex].subject.is_none() => {
                vec![Truth::False]
            }
            Operation::Matched(_) | Operation::Read(..) => vec![Truth::Unknown],
            Operation::Recall(recall, input) => {
                let stores_nothing =
                    recall == Recall::PreviousIfTrue && !possible[input.0].contains(&Truth::True);
                if may_be_known(input) && (remembers_any || !stores_nothing) {
                    return true;
                }
                if remembers_any { Truth::ALL.into() } else { vec![Truth::Unknown] }
            }
            Operation::Logic(left, connective, right) => {
                let with_each =
                    |&left| possible[right.0].iter().map(move |&right| connective.of(left, right));
                possible[left.0].iter().flat_map(with_each).collect()
            }
            _ if operation.inputs().all(may_be_known) => Truth::ALL.into(),
            _ => vec![Truth::Unknown],
        };
        own.sort();
        own.dedup();
        possible.push(own);
    }
    program.verdicts().any(|verdict| possible[verdict.0].contains(&Truth::True))
}
