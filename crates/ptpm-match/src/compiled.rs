//! A pattern compiled for incidents.
use crate::incident::{Role, column_names, roles};
use crate::options::Options;
use crate::{MatchError, Matcher};
use ptpm_automata::Pta;
use std::sync::Arc;
#[derive(Debug)]
pub(crate) struct Compiled {
    pub(crate) matcher: Matcher,
    pub(crate) columns: Arc<[String]>,
    pub(crate) roles: Vec<Role>,
}
impl Compiled {
    pub(crate) fn new(pattern: &Pta, options: Options) -> Result<Self, MatchError> {
        let roles = roles(pattern);
        Ok(Self {
            matcher: Matcher::with_options(pattern, options)?,
            columns: column_names(pattern.parameters(), &roles).into(),
            roles,
        })
    }
}
