//! The text of many matches. Most differ only in their numbers, so the words are found once for
//! each shape, and then copied.

use std::fmt::Write;

use ptpm_match::{Match, MatchBatch};
use ptpm_poly::Rational;
use ptpm_poly::template::Sketch;

use crate::cell::buffer::{Append, LinePage, ROOM, Utf8, push_text};
use crate::cell::number::push_size;

/// The matches of any further shape in a batch are written one by one.
const MOST_STENCILS: usize = 64;
/// Stands for a size while a stencil is cut. No UTF-8 has this byte.
const HOLE: u8 = 0xff;
const PIECE: usize = 32;
/// What a match writes around a key that needs no escape.
const AROUND_KEY: [&[u8]; 2] = [b"key \"", b"\", "];

/// Some text, and whether a size follows it.
struct Piece {
    text: [u8; PIECE],
    length: usize,
    has_hole: bool,
}

/// The line of a match after its key, with a hole for each size of its sketch.
struct Stencil {
    /// The shape of the sketch, and the number of its sizes, which tells if it has one line or two.
    kind: (u128, usize),
    pieces: Vec<Piece>,
}

impl Stencil {
    fn new(found: &Match, key: &[u8], kind: (u128, usize)) -> Self {
        let hole = |out: &mut Utf8<'_>, number: &Rational| {
            if number.is_zero() {
                return out.write_char('0');
            }
            out.0.extend(number.is_negative().then_some(b'-').into_iter().chain([HOLE]));
            Ok(())
        };
        let mut line = Vec::new();
        push_text(&mut line, |out| found.write_by(out, None::<fn(&Rational) -> _>, hole));
        line.push(b'\n');
        if !key.is_empty() {
            line.drain(..key.len() + AROUND_KEY.concat().len());
        }
        let parts = line.split_inclusive(|byte| *byte == HOLE).flat_map(|part| part.chunks(PIECE));
        let pieces = parts.map(|part| {
            let (mut text, has_hole) = ([0; PIECE], part.ends_with(&[HOLE]));
            text[..part.len()].copy_from_slice(part);
            Piece { text, length: part.len() - usize::from(has_hole), has_hole }
        });
        Self { kind, pieces: pieces.collect() }
    }

    #[inline(always)]
    fn fill(&self, page: &mut LinePage<'_>, key: &[u8], sizes: &[(u64, u8)]) {
        if !key.is_empty() {
            page.make_room();
            page.push_slice(AROUND_KEY[0]);
            page.push_slice(key);
            page.push_slice(AROUND_KEY[1]);
        }
        let mut sizes = sizes.iter();
        for piece in &self.pieces {
            page.make_room();
            page.push_first(&piece.text, piece.length);
            if piece.has_hole
                && let Some(&(digits, places)) = sizes.next()
            {
                push_size(page, digits, places);
            }
        }
    }
}

/// Whether `key` fits a page, and is written as it is.
#[inline(always)]
fn is_plain(key: &[u8]) -> bool {
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') & !matches!(byte, b'"' | b'\\');
    key.len() + PIECE <= ROOM && key.iter().fold(true, |all, byte| all & is_plain(byte))
}

/// Appends the line of each match of `batch` whose times are plain numbers. `push_line` does so for
/// one that has no sketch.
pub(super) fn push_lines(
    out: &mut Vec<u8>,
    batch: &MatchBatch,
    push_line: impl Fn(&Match, &mut Vec<u8>),
) {
    let (mut stencils, mut sketch) = (Vec::<Stencil>::new(), Sketch::default());
    let (mut bytes, mut found) = ([0; _], batch.blank());
    let mut page = LinePage::new(&mut bytes, out);
    for index in 0..batch.len() {
        let key = batch.key(index);
        let is_sketched = is_plain(key) && batch.sketch(index, &mut sketch).is_some();
        let kind = (sketch.shape, sketch.sizes.len());
        match stencils.iter().find(|stencil| is_sketched && stencil.kind == kind) {
            Some(stencil) => stencil.fill(&mut page, key, &sketch.sizes),
            None => {
                batch.read(index, &mut found);
                push_line(&found, page.flush());
                if is_sketched && stencils.len() < MOST_STENCILS {
                    stencils.push(Stencil::new(&found, key, kind));
                }
            }
        }
    }
    page.flush();
}
