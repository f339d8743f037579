//! An expression as it is written.

use indexmap::IndexSet;
use ptpm_automata::{Label, Linear, Relation};

use crate::error::{ParseResult, SyntaxFault};
use crate::limits::check_nesting;

/// A place in [`Symbols::labels`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct LabelId(usize);

/// A place in [`Symbols::bounds`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct BoundId(usize);

/// What an expression names, each thing once, so that its copies are cheap.
#[derive(Debug, Default)]
pub(super) struct Symbols {
    pub(super) parameters: IndexSet<String>,
    /// Whether `&` may take it that an event has one name.
    pub(super) has_single_names: bool,
    labels: IndexSet<Label>,
    /// How a duration must compare with a sum of parameters.
    bounds: IndexSet<(Relation, Linear)>,
}

impl Symbols {
    pub(super) fn add_label(&mut self, label: Label) -> LabelId {
        LabelId(self.labels.insert_full(label).0)
    }

    pub(super) fn add_bound(&mut self, relation: Relation, value: Linear) -> BoundId {
        BoundId(self.bounds.insert_full((relation, value)).0)
    }

    pub(super) fn label(&self, id: LabelId) -> &Label {
        &self.labels[id.0]
    }

    pub(super) fn bound(&self, id: BoundId) -> &(Relation, Linear) {
        &self.bounds[id.0]
    }

    pub(super) fn events(&self) -> impl Iterator<Item = &str> {
        self.labels.iter().flat_map(Label::names)
    }
}

/// An expression in which nothing can follow `$`, and whose height is within the limit.
#[derive(Debug)]
pub(super) struct Tree {
    pub(super) form: Construct,
    /// The offset of its operator, or else of its beginning.
    pub(super) at: usize,
    height: usize,
    has_end: bool,
}

#[derive(Debug)]
pub(super) enum Construct {
    /// One event that one of the labels reads.
    Event(Vec<LabelId>),
    End,
    Sequence(Vec<Tree>),
    Both(Vec<Tree>),
    Either(Vec<Tree>),
    Repeat {
        body: Box<Tree>,
        least: usize,
        most: Option<usize>,
    },
    Timed {
        body: Box<Tree>,
        bounds: Vec<BoundId>,
    },
}

impl Tree {
    pub(super) fn new(form: Construct, at: usize) -> ParseResult<Self> {
        let children = match &form {
            Construct::Event(_) | Construct::End => &[],
            Construct::Sequence(parts) | Construct::Both(parts) | Construct::Either(parts) => {
                parts.as_slice()
            }
            Construct::Repeat { body, .. } | Construct::Timed { body, .. } => {
                std::slice::from_ref(&**body)
            }
        };
        let height = children.iter().map(|child| child.height + 1).max().unwrap_or(0);
        check_nesting(height, at)?;
        let has_end = matches!(form, Construct::End) || children.iter().any(Self::has_end);
        if has_end && matches!(form, Construct::Repeat { most: None | Some(2..), .. }) {
            let message = "this repeats `$`, but nothing can come after `$`, the end of the \
                           window; move the `$` behind the repetition";
            return Err(SyntaxFault::new(at, message));
        }
        Ok(Self { form, at, height, has_end })
    }

    pub(super) fn has_end(&self) -> bool {
        self.has_end
    }
}
