//! Incidents by their definition, when the log ends.
use crate::compiled::Compiled;
use crate::{Extreme, IncidentBatch, Intake, Match, MatchError, Monitor, Stats};
use ptpm_automata::columns::{EventBatch, key_parts};
use ptpm_automata::{Event, TimedWord};
use ptpm_poly::Rational;
use std::collections::BTreeMap;
use std::sync::Arc;
#[derive(Debug)]
pub(crate) struct Run {
    compiled: Arc<Compiled>,
    monitor: Monitor,
    words: BTreeMap<Vec<u8>, TimedWord>,
    found: Option<IncidentBatch>,
    logs: Option<Arc<[String]>>,
}
fn text(key: &[u8]) -> String {
    key_parts(key).collect::<Vec<_>>().join(",")
}
fn row(batch: &EventBatch, row: usize) -> (Option<&[u8]>, Event<'_>) {
    let name = batch.dictionary.names(batch.symbols[row]).first().map_or("", |name| name);
    let key = batch.keys.as_ref().map(|keys| keys.get(row)).filter(|key| !key.is_empty());
    (key, Event::new(name, batch.times.get(row).unwrap_or_default()).at_line(batch.lines[row]))
}
fn push(monitor: &mut Monitor, key: Option<&[u8]>, event: &Event<'_>) -> Result<(), MatchError> {
    match key {
        _ if event.name().is_empty() => monitor.ignore(event),
        Some(key) => monitor.push_keyed(&text(key), event.clone()).map(drop),
        None => monitor.push(event.clone()).map(drop),
    }
}
impl Run {
    pub(crate) fn for_incidents(compiled: &Arc<Compiled>) -> Self {
        Self {
            monitor: compiled.matcher.monitor(),
            compiled: compiled.clone(),
            words: BTreeMap::new(),
            found: None,
            logs: None,
        }
    }
    pub(crate) fn push(&mut self, key: Option<&[u8]>, event: &Event<'_>) -> Result<(), MatchError> {
        let before = self.monitor.stats().events();
        push(&mut self.monitor, key, event)?;
        if self.monitor.stats().events() > before {
            let _ =
                self.words.entry(key.unwrap_or_default().to_vec()).or_default().push(event.clone());
        }
        Ok(())
    }
    pub(crate) fn push_all<'e, M, E: From<MatchError>>(
        owner: &mut M,
        run: impl Fn(&mut M) -> &mut Self,
        events: impl IntoIterator<Item: Into<Event<'e>>>,
        mut each: impl FnMut(&mut M) -> Result<(), E>,
    ) -> Result<(), E> {
        events.into_iter().try_for_each(|event| run(owner).push(None, &event.into()))?;
        each(owner)
    }
    pub(crate) fn feed(&mut self, batch: &EventBatch, next: &mut usize) -> Result<(), MatchError> {
        while *next < batch.len() {
            let (key, event) = row(batch, *next);
            self.push(key, &event)?;
            *next += 1;
        }
        Ok(())
    }
    pub(crate) fn advance(&mut self, time: &Rational) -> Result<(), MatchError> {
        self.monitor.pass_time(time)
    }
    pub(crate) fn finish(&mut self) -> Result<(), MatchError> {
        let mut pieces = BTreeMap::<String, Vec<_>>::new();
        for one in self.monitor.finish()? {
            pieces
                .entry(one.key().unwrap_or_default().to_owned())
                .or_default()
                .push((one.events(), one.region()));
        }
        let mut out = self.no_incidents();
        let how =
            (self.compiled.matcher.0.options.pick.unwrap_or_default(), &self.compiled.roles[..]);
        for (key, word) in &self.words {
            crate::reduction::append_incidents(
                word,
                key,
                pieces.remove(&text(key)).unwrap_or_default().into_iter(),
                how,
                &mut out,
            );
        }
        self.found = Some(out).filter(|out| !out.is_empty());
        Ok(())
    }
    pub(crate) fn incidents(&mut self) -> Option<IncidentBatch> {
        self.found.take()
    }
    pub(crate) fn no_incidents(&self) -> IncidentBatch {
        IncidentBatch { logs: self.logs.clone(), ..IncidentBatch::new(&self.compiled.columns) }
    }
    pub(crate) fn discard(&mut self) -> u64 {
        self.incidents().map_or(0, |found| found.len() as u64)
    }
    pub(crate) fn memory(&self) -> usize {
        self.monitor.memory()
    }
    pub(crate) fn hold_elsewhere(&mut self, bytes: usize) {
        self.monitor.hold_elsewhere(bytes)
    }
    pub(crate) fn name_logs(&mut self, names: Vec<String>) {
        self.logs = Some(names.into())
    }
    pub(crate) fn stats(&self) -> Stats {
        self.monitor.stats()
    }
    pub(crate) fn missing_events(&self) -> impl Iterator<Item = &str> {
        self.monitor.missing_events()
    }
    pub(crate) fn other_events(&self) -> impl Iterator<Item = &str> {
        self.monitor.other_events()
    }
}
/// Some matches, in order.
#[derive(Debug, Default)]
pub struct MatchBatch(Vec<Match>);
impl MatchBatch {
    /// The number of matches.
    pub fn len(&self) -> usize {
        self.0.len()
    }
    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
    /// Keeps the first `length`.
    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length)
    }
    /// Shows each match to `visit`.
    pub fn for_each(&self, visit: impl FnMut(&Match)) {
        self.0.iter().for_each(visit)
    }
    /// Shows each match to `visit`, until that fails.
    pub fn try_for_each<E>(&self, visit: impl FnMut(&Match) -> Result<(), E>) -> Result<(), E> {
        self.0.iter().try_for_each(visit)
    }
}
impl Extreme {
    /// Takes in all matches of `batch`.
    #[doc(hidden)]
    pub fn consider_all(&mut self, batch: &MatchBatch) {
        batch.for_each(|one| _ = self.consider(one))
    }
}
impl Match {
    /// The text of each column of the key.
    pub fn key_parts(&self) -> impl Iterator<Item = &str> {
        self.key().into_iter().flat_map(|key| key.split(','))
    }
    /// The log that has the first event, in a search of several.
    pub fn file(&self) -> Option<&str> {
        None
    }
}
impl crate::Matcher {
    /// A monitor that can only count.
    #[doc(hidden)]
    pub fn counter(&self) -> Monitor {
        self.monitor()
    }
}
impl Intake for Monitor {
    type Results = MatchBatch;
    fn feed(&mut self, batch: &EventBatch, next: &mut usize) -> Result<(), MatchError> {
        while *next < batch.len() {
            let (key, event) = row(batch, *next);
            push(self, key, &event)?;
            *next += 1;
        }
        Ok(())
    }
    fn pass_time(&mut self, time: &Rational) -> Result<(), MatchError> {
        self.advance(time).map(drop)
    }
    fn end(&mut self) -> Result<(), MatchError> {
        self.finish().map(drop)
    }
    fn drain(&mut self) -> MatchBatch {
        MatchBatch(std::iter::from_fn(|| self.pop()).take(4096).collect())
    }
    fn discard(&mut self) -> u64 {
        self.count() as u64
    }
    fn memory(&self) -> usize {
        0
    }
    fn hold_elsewhere(&mut self, _: usize) {}
    fn name_logs(&mut self, _: Vec<String>) {}
    fn stats(&self) -> Stats {
        self.stats()
    }
    fn missing_events(&self) -> impl Iterator<Item = &str> {
        self.missing_events()
    }
    fn other_events(&self) -> impl Iterator<Item = &str> {
        self.other_events()
    }
}
