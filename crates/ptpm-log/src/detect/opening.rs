//! Gathers the beginning of a file until its layout is clear, and drops what stands above its rows.

use std::sync::Arc;

use memchr::memchr2;

use super::decide::detect;
use super::request::ReadRequest;
use super::sample::Sample;
use crate::error::{Fault, LogError};
use crate::format::layout::{Layout, RowSyntax};
use crate::format::line::Place;
#[cfg(feature = "logs")]
use crate::input::array::ArrayScanner;
use crate::input::decode::decode_lines;
use crate::input::line_ends::LineEnds;
use crate::input::source::ByteSource;
use crate::limits::{MAX_LINE, MAX_TITLE};
use crate::options::LogFormat;

/// What a file is cut into.
#[derive(Debug)]
pub(crate) enum Pieces {
    Lines,
    /// Those of a binary word.
    Records,
    /// Those of a JSON array, the first of which shows the layout.
    #[cfg(feature = "logs")]
    Objects(ArrayScanner),
}

pub(crate) struct Opened {
    /// `None` if the file has no row, or is an array.
    pub(crate) layout: Option<Arc<Layout>>,
    pub(crate) pieces: Pieces,
}

#[derive(Debug, Default)]
pub(crate) struct Opening {
    /// The layout of the file before this one.
    previous: Option<Arc<Layout>>,
    pub(crate) lines_dropped: u64,
    /// How many of the pending bytes have been looked at, and how many of those are whole lines.
    searched: usize,
    whole: usize,
}

impl Opening {
    pub(crate) fn after(previous: Option<Arc<Layout>>) -> Self {
        Self { previous, ..Self::default() }
    }

    /// Looks at the pending bytes, and gives `None` if it needs more. The line of an error counts
    /// from 1 below the lines that were dropped.
    pub(crate) fn go_on(
        &mut self,
        request: &ReadRequest,
        source: &mut ByteSource,
        line_ends: &mut LineEnds,
    ) -> Option<Result<Opened, LogError>> {
        let (bytes, is_over) = (source.pending.bytes(), source.outcome.is_some());
        let opened = |layout, pieces| Opened { layout: Some(Arc::new(layout)), pieces };
        match request.options.format {
            Some(LogFormat::Binary) => {
                let layout = request.pair_layout(RowSyntax::Binary).map_err(Fault::without_line);
                return Some(layout.map(|layout| opened(layout, Pieces::Records)));
            }
            Some(LogFormat::Text) => {
                // Programs draw over a line with `\r`, and other tools count no line for that.
                line_ends.keeps_returns = match memchr2(b'\n', b'\r', bytes)
                    .map(|end| &bytes[end..])
                {
                    Some(ends) if let Some(&next) = ends.iter().find(|&&byte| byte != b'\r') => {
                        next == b'\n'
                    }
                    _ if is_over || bytes.len() > MAX_TITLE => !bytes.ends_with(b"\r"),
                    _ => return None,
                };
                return Some(Ok(opened(request.text_layout(), Pieces::Lines)));
            }
            format if self.lines_dropped == 0 && is_array(format, bytes, is_over)? => {
                #[cfg(feature = "logs")]
                return Some(Ok(Opened {
                    layout: None,
                    pieces: Pieces::Objects(ArrayScanner::default()),
                }));
                #[cfg(not(feature = "logs"))]
                return Some(Err(Fault::NeedsFeature("JSON").at(1)));
            }
            _ => {}
        }
        let layout = self.detect_in_lines(request, source, line_ends)?;
        Some(layout.map(|layout| Opened { layout, pieces: Pieces::Lines }))
    }

    fn detect_in_lines(
        &mut self,
        request: &ReadRequest,
        source: &mut ByteSource,
        line_ends: &mut LineEnds,
    ) -> Option<Result<Option<Arc<Layout>>, LogError>> {
        line_ends.tidy(&mut source.pending);
        let (bytes, ended) = (source.pending.bytes(), matches!(source.outcome, Some(Ok(()))));
        let new_lines = line_ends.whole_length(&bytes[self.searched..]);
        self.whole = if new_lines > 0 { self.searched + new_lines } else { self.whole };
        self.searched = bytes.len();
        let obstacle = match &source.outcome {
            _ if bytes.len() - self.whole > MAX_LINE => Some(Fault::LongLine),
            Some(Err(fault)) => Some(fault.clone()),
            None if new_lines == 0 => return None,
            _ => None,
        };
        let ended = ended && obstacle.is_none();
        let (text, undecodable) = decode_lines(if ended { bytes } else { &bytes[..self.whole] });
        let (obstacle, mut place) = (undecodable.or(obstacle), Place::TOP);
        let found = self.layout_of(request, &text, &mut place, ended && obstacle.is_none());
        match (found, obstacle) {
            (Err(fault), _) => {
                let line =
                    place.line_in(&text).map(|(line, _)| line).filter(|line| line.contains('\0'));
                Some(Err(line.map_or(fault, |line| Fault::Nul(line.into())).at(place.line)))
            }
            (Ok(None), Some(_)) if self.previous.is_some() => Some(Ok(self.previous.clone())),
            (Ok(None), Some(fault)) => Some(Err(fault.at(text.lines().count() as u64 + 1))),
            (Ok(layout), _) => {
                let before = source.pending.len();
                line_ends.drop_lines(&mut source.pending, place.line - 1);
                self.lines_dropped += place.line - 1;
                self.searched = source.pending.len();
                self.whole = self.whole.saturating_sub(before - self.searched);
                (layout.is_some() || ended).then(|| Ok(layout.or(self.previous.clone())))
            }
        }
    }

    /// A file that follows another has the layout of that, unless it has a header of its own.
    fn layout_of(
        &self,
        request: &ReadRequest,
        text: &str,
        place: &mut Place,
        ended: bool,
    ) -> Result<Option<Arc<Layout>>, Fault> {
        let Some(previous) = &self.previous else {
            return Ok(detect(request, text, place, ended)?.map(Arc::new));
        };
        let first = Sample { request, text, top: *place }.lines().next().map(|(first, _)| first);
        let may_have_header = matches!(previous.syntax, RowSyntax::Plain(_) | RowSyntax::Table(_));
        let is_row = |at| previous.has_row_at(text, at);
        if may_have_header && !is_row(Place::TOP) && !first.is_some_and(is_row) {
            match detect(request, text, place, ended) {
                Ok(None) if !Place::TOP.lines_in(text).any(|(at, _)| is_row(at)) => {
                    return Ok(None);
                }
                Ok(Some(own)) if first.is_some_and(|first| first.offset < place.offset) => {
                    return Ok(Some(own.into()));
                }
                _ => *place = Place::TOP,
            }
        }
        Ok(Some(previous.clone()))
    }

    /// The layout that the whole lines at hand would have if no more came.
    pub(crate) fn layout_so_far(
        &self,
        request: &ReadRequest,
        source: &ByteSource,
    ) -> Option<Arc<Layout>> {
        let (text, _) = decode_lines(&source.pending.bytes()[..self.whole]);
        self.layout_of(request, &text, &mut { Place::TOP }, true).ok().flatten()
    }
}

/// Whether a file in this `format` is to be read as an array, unless that takes more `bytes`.
fn is_array(format: Option<LogFormat>, bytes: &[u8], is_over: bool) -> Option<bool> {
    let is_other_json = || matches!(bytes.trim_ascii_start(), [b'{' | b'#', ..]);
    match format {
        None | Some(LogFormat::JsonLines) => begins_array(bytes, is_over),
        Some(LogFormat::JsonArray) => Some(begins_array(bytes, is_over)? || !is_other_json()),
        Some(_) => Some(false),
    }
}

/// Whether `bytes` begin a JSON array of objects, unless that takes more of them.
fn begins_array(bytes: &[u8], is_over: bool) -> Option<bool> {
    let may_wait = !is_over && bytes.len() <= MAX_TITLE;
    let inside = match bytes.trim_ascii_start() {
        [] if may_wait => return None,
        [b'[', inside @ ..] => inside.trim_ascii_start(),
        _ => return Some(false),
    };
    match inside {
        [b'{', ..] => Some(true),
        // An event may be named `[]`.
        [] | [b']', ..] if inside.trim_ascii_end().len() <= 1 => (!may_wait).then_some(true),
        [b']', rest @ ..] => Some(rest.trim_ascii_start().starts_with(b"[")),
        _ => Some(false),
    }
}
