//! A search whose logs are open: its beginning, its one loop, and its end.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use ptpm_automata::Boundary;
use ptpm_log::TimeKind;
use ptpm_log::escape::{printable, quoted};
use ptpm_log::stages::{Sequencer, Wanted};
use ptpm_match::{Algorithm, Intake, Matcher};

use crate::advice::names::SeenNames;
use crate::advice::silence::SilenceWatch;
use crate::caller::Caller;
use crate::define::{Definer, History};
use crate::error::SearchError;
use crate::input::feed::{Feed, FeedPlan};
use crate::input::labels::LogLabels;
use crate::input::log::Log;
use crate::matching::{EarlyEnd, Matching};
use crate::memory::Headroom;
use crate::note::{Note, NoteKind};
use crate::order::batch::Spares;
use crate::order::inflow::Inflow;
use crate::order::merge::MergedLogs;
use crate::order::reorder::Reorder;
use crate::pool::Pool;
use crate::refusals::Refusals;
use crate::searched::Searched;
use crate::settings::SearchSettings;
use crate::sinks::Sink;

/// For how long a live search that is told to stop goes on to read what is already waiting.
const GRACE: Duration = Duration::from_millis(250);
/// Every log has a chunk in memory, so with more logs than this the chunks are smaller.
const MANY_LOGS: usize = 16;

pub(crate) struct OpenSearch {
    pub(crate) settings: SearchSettings,
    pub(crate) plan: Arc<FeedPlan>,
    pub(crate) labels: LogLabels,
    pub(crate) key_columns: Vec<String>,
    pub(crate) max_memory: usize,
    pub(crate) logs: MergedLogs,
    caller: Caller,
}

impl OpenSearch {
    /// Checks the settings and opens the logs, but reads nothing.
    pub(crate) fn new(
        settings: SearchSettings,
        logs: Vec<Log>,
        mut caller: Caller,
    ) -> Result<Self, SearchError> {
        check(&settings, &logs)?;
        let names: Vec<_> = settings.pattern.alphabet().collect();
        let options = settings.reader_options();
        let definer = Definer::new(&settings.definitions, settings.hold, &options, &names);
        let headroom = Headroom::of_this_process();
        let shrinkage = logs.len().div_ceil(MANY_LOGS).min(16);
        let plan = Arc::new(FeedPlan {
            pool: Pool::new(headroom.threads(settings.threads)),
            spares: Spares::default(),
            definer: Arc::new(definer.map_err(SearchError::new)?),
            logs: logs.len(),
            chunk_size: settings.chunk_size.unwrap_or(Wanted::default().chunk_size / shrinkage),
            follows: settings.follow,
            must_not_block: settings.is_live() || caller.stop_when.is_some() || logs.len() > 1,
        });
        caller.skips_bad_rows = settings.skip_bad_rows || settings.is_live();
        for log in logs.iter().filter(|log| settings.follow && log.is_missing()) {
            let text = format!("{} does not exist; waiting for it", printable(log.name()));
            caller.tell(Note::new(NoteKind::MissingFile, text));
        }
        let names = logs.iter().map(|log| log.name().to_owned()).collect();
        let feeds = logs.into_iter().enumerate().map(|(place, log)| Feed::open(log, place, &plan));
        let feeds = feeds.collect::<Result<_, _>>()?;
        Ok(Self {
            logs: MergedLogs::new(feeds, Arc::clone(&plan), settings.is_live()),
            labels: LogLabels { names, times: TimeKind::Number },
            key_columns: Vec::new(),
            max_memory: settings.max_memory.unwrap_or_else(|| headroom.max_memory()),
            settings,
            plan,
            caller,
        })
    }

    /// Warns of a pattern that can never match. It comes before the log, which may never end.
    pub(crate) fn check_pattern(&mut self, boundary: Boundary) -> Result<(), SearchError> {
        // The reduction compiles no tables, and this question needs none.
        let builder = Matcher::builder().algorithm(Algorithm::Reduction).boundary(boundary);
        let matcher = builder.defined(self.plan.definer.names()).build(&self.settings.pattern);
        if matcher.map_err(SearchError::new)?.never_matches() {
            let text = "the pattern can never match, whatever the log; check its bounds";
            self.caller.tell(Note::new(NoteKind::NeverMatches, text));
        }
        Ok(())
    }

    /// Reads up to the first row, which settles the kind of time and the names of the key.
    pub(crate) fn read_first_row(&mut self) -> Result<(), SearchError> {
        while let Some(step) = self.logs.next() {
            attend(&step, &mut self.logs, &mut self.caller, &self.settings)?;
            match step {
                Inflow::Rows(ref rows) if !rows.is_empty() => {
                    self.logs.put_back(step);
                    break;
                }
                Inflow::BadRow(error) => self.caller.skip(error)?,
                Inflow::Failure(error) => return Err(error),
                _ => {}
            }
        }
        self.labels.times = self.sequencer().time_kind().unwrap_or(TimeKind::Number);
        let definer = &self.plan.definer;
        let given = definer.log_options().given_keys().iter().flat_map(|keys| keys.split(','));
        let given: Vec<_> = given.map(|name| name.trim().to_owned()).collect();
        let spelled = self.logs.feeds().iter().find_map(Feed::key_names);
        self.key_columns = definer.key_names(spelled.unwrap_or(&given));
        Ok(())
    }

    /// What knows the form of the logs' times.
    pub(crate) fn sequencer(&self) -> &Sequencer {
        self.logs.leading_feed().sequencer()
    }

    /// Takes the logs through `monitor` into `sink`, until they end or it has enough.
    pub(crate) fn run<M: Intake, E: From<SearchError>>(
        self,
        monitor: &mut M,
        sink: &mut dyn Sink<M, E>,
        wants_incidents: bool,
    ) -> Result<Searched, E> {
        let Self { settings, plan, labels, key_columns, max_memory, mut logs, mut caller } = self;
        if labels.names.len() > 1 {
            monitor.name_logs(labels.names.clone());
        }
        let lateness = settings.allowed_lateness();
        let mut reorder = (lateness.is_some() || settings.sorts()).then(|| {
            let lateness = lateness.filter(|_| !settings.sorts());
            Reorder::new(lateness, labels.clone(), plan.spares.clone())
        });
        let (pattern, defined) = (&settings.pattern, plan.definer.names());
        let mut matching = Matching {
            history: History::new(Arc::clone(&plan.definer)),
            refusals: Refusals {
                labels,
                kept: pattern.alphabet().map(String::from).chain(defined.to_vec()).collect(),
                ignores_others: settings.ignore_others,
                is_keyed: !key_columns.is_empty(),
                sorts: settings.sorts(),
                max_memory,
            },
            silences: settings.ignore_others.then(|| SilenceWatch::new(pattern, defined)).flatten(),
            spares: plan.spares.clone(),
            passes_time: wants_incidents,
            watches_ties: !wants_incidents && settings.boundary != Boundary::Either,
            is_live: settings.is_live(),
            max_count: settings.max_count.unwrap_or(u64::MAX),
            count: 0,
            held_back: 0,
            caller: &mut caller,
            monitor,
            sink,
        };
        let mut has_ended = false;
        let mut read_all = || loop {
            let step = match &mut reorder {
                Some(reorder) => reorder.next(&mut logs),
                None => logs.next(),
            };
            let Some(step) = step else {
                has_ended = true;
                return matching.end(logs.last_timestamp());
            };
            attend(&step, &mut logs, matching.caller, &settings)?;
            matching.held_back = reorder.as_ref().map_or(0, Reorder::bytes);
            matching.take(step)?;
        };
        let outcome = read_all();
        // The results that came before an error stay valid, so they go out too.
        matching.sink.flush()?;
        if let Err(EarlyEnd::Failed(error)) = outcome {
            return Err(error);
        }
        Ok(conclude(&mut matching, &logs, &settings, defined, has_ended))
    }
}

impl fmt::Debug for OpenSearch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("OpenSearch");
        fields.field("settings", &self.settings).field("logs", &self.labels).finish_non_exhaustive()
    }
}

fn check(settings: &SearchSettings, logs: &[Log]) -> Result<(), SearchError> {
    let fault = if logs.is_empty() {
        "there is no log to search"
    } else if !settings.definitions.is_empty() && settings.pattern.needs_single_names() {
        "with definitions an event can have several names, which makes this pattern too large; \
         use fewer operands of &"
    } else if settings.lateness.as_ref().is_some_and(|lateness| lateness.is_negative()) {
        "--lateness is negative; give it a length of time such as 5s"
    } else if settings.is_live() && settings.sorts() {
        "--sort waits for the end of the log, so it cannot be live; use --lateness"
    } else if settings.is_live() && settings.algorithm == Algorithm::Reduction {
        "the reduction waits for the end of the log, so it cannot be live; leave out --algorithm"
    } else {
        return Ok(());
    };
    Err(SearchError::new(fault))
}

/// Keeps the caller informed, and stops if it says so.
fn attend(
    step: &Inflow,
    logs: &mut MergedLogs,
    caller: &mut Caller,
    settings: &SearchSettings,
) -> Result<(), SearchError> {
    caller.report_progress(|| logs.progress());
    if settings.is_live() {
        caller.remind();
    }
    let Some(asked) = caller.stopped_at() else { return Ok(()) };
    if !settings.is_live() {
        return Err(SearchError::cancelled());
    }
    let is_drained = matches!(step, Inflow::Pause(_)) && logs.was_quiet_at(asked);
    if is_drained || asked.elapsed() > GRACE {
        logs.stop();
    }
    Ok(())
}

/// What there is to say at the end. An event is not called missing unless the log `has_ended`.
fn conclude<M: Intake, E>(
    Matching { monitor, caller, history, silences, count, .. }: &mut Matching<'_, M, E>,
    logs: &MergedLogs,
    settings: &SearchSettings,
    defined: &[String],
    has_ended: bool,
) -> Searched {
    let (mut notes, stats, feeds) = (caller.take_notes(), monitor.stats(), logs.feeds());
    for feed in feeds {
        let place = if feeds.len() > 1 { format!("{}: ", feed.name()) } else { String::new() };
        let of_log = feed.sequencer().notes().into_iter();
        notes
            .extend(of_log.map(|note| Note::new(NoteKind::Reading, format_args!("{place}{note}"))));
    }
    let others: Vec<_> = monitor.other_events().collect();
    notes.extend(silences.as_ref().filter(|_| *count > 0).and_then(|watch| watch.note(&others)));
    if has_ended {
        notes.extend(history.never_held().into_iter().map(|name| {
            let text = format!("the definition of {} never held", quoted(name));
            Note::new(NoteKind::NeverHeld, text)
        }));
        let missing = monitor.missing_events().filter(|name| defined.iter().all(|own| own != name));
        let seen = SeenNames { missing: missing.collect(), others, has_events: stats.events() > 0 };
        notes.extend(seen.warnings(&settings.pattern, settings.suggest_letters));
    }
    let timestamps = feeds.iter().filter_map(|feed| {
        let (line, text) = feed.definer().time_sample()?;
        Some((feed.name().to_owned(), line, text))
    });
    let (count, bad_rows) = (*count, caller.bad_rows());
    Searched { count, notes, stats, bad_rows, timestamps: timestamps.collect() }
}
