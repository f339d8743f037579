//! A short way to the groups of the regexes that people write for logs.
//!
//! The engines of the regex crate step through a match byte by byte, and up to three times, to
//! find its groups. Most regexes for logs are literals and runs of one class, which can be compared
//! and scanned several times as fast. Whatever else comes up is left to the crate: another regex,
//! a character beyond ASCII in a class, and a line that takes much backtracking.

use regex_automata::util::look::{Look, LookMatcher};
use regex_syntax::hir::{Class, Hir, HirKind};

/// The most items, which also bounds the recursion.
const MAX_ITEMS: usize = 200;
const MAX_GROUPS: usize = 12;
/// How often a search may look at each byte of a text, on average.
const STEPS_PER_BYTE: usize = 8;

/// Where each named group begins and ends. Both are 0 for one that took no part.
pub(super) type GroupBounds = [[u32; 2]; MAX_GROUPS];

/// The search has to be left to the regex crate.
#[derive(Debug)]
pub(super) struct GaveUp;

#[derive(Debug)]
enum SequenceItem {
    Literal(Box<[u8]>),
    Run(Box<ClassRun>),
    Look(Look),
    /// A group, and which of its ends is here.
    Bound(usize, usize),
    /// Goes on at the first place, and if that fails at the second.
    Either(usize, usize),
    Jump(usize),
}

#[derive(Debug)]
struct ClassRun {
    /// It is false beyond ASCII.
    members: [bool; 256],
    is_ascii: bool,
    min: usize,
    max: usize,
    is_greedy: bool,
    /// Whether what follows can succeed only after the longest run.
    takes_all: bool,
    /// The byte that must come next, if there is just one.
    follower: Option<u8>,
}

#[derive(Debug)]
pub(super) struct Sequence {
    items: Vec<SequenceItem>,
    looks: LookMatcher,
}

impl Sequence {
    /// The sequence for `hir`, whose named `groups` these are, if it is simple enough.
    pub(super) fn new(hir: &Hir, groups: &[String]) -> Option<Self> {
        let mut sequence = Self { items: Vec::new(), looks: LookMatcher::new() };
        sequence.append(hir, groups).filter(|()| groups.len() <= MAX_GROUPS)?;
        for place in 0..sequence.items.len() {
            let next = sequence.first_from(place + 1);
            let (is_last, follower) = match next {
                Some(SequenceItem::Literal(text)) => (false, text.first().copied()),
                _ => (next.is_none(), None),
            };
            if let SequenceItem::Run(run) = &mut sequence.items[place] {
                run.follower = follower;
                run.takes_all = run.min == run.max
                    || is_last && run.is_greedy
                    || follower.is_some_and(|byte| !run.members[usize::from(byte)]);
            }
        }
        Some(sequence)
    }

    fn first_from(&self, place: usize) -> Option<&SequenceItem> {
        self.items[place..].iter().find(|item| !matches!(item, SequenceItem::Bound(..)))
    }

    /// The text that every match begins with.
    pub(super) fn prefix(&self) -> Option<&[u8]> {
        let SequenceItem::Literal(text) = self.first_from(0)? else { return None };
        Some(text)
    }

    fn push(&mut self, item: SequenceItem) -> Option<usize> {
        self.items.push(item);
        (self.items.len() <= MAX_ITEMS).then(|| self.items.len() - 1)
    }

    fn append(&mut self, hir: &Hir, groups: &[String]) -> Option<()> {
        match hir.kind() {
            HirKind::Empty => {}
            HirKind::Literal(text) => _ = self.push(SequenceItem::Literal(text.0.clone()))?,
            HirKind::Class(_) => _ = self.push(ClassRun::item(hir, 1, Some(1), true)?)?,
            HirKind::Look(look) => {
                _ = self.push(SequenceItem::Look(Look::from_repr(look.as_repr())?))?
            }
            HirKind::Capture(group) => {
                match groups.iter().position(|name| Some(&**name) == group.name.as_deref()) {
                    Some(place) => {
                        self.push(SequenceItem::Bound(place, 0))?;
                        self.append(&group.sub, groups)?;
                        self.push(SequenceItem::Bound(place, 1))?;
                    }
                    None => self.append(&group.sub, groups)?,
                }
            }
            HirKind::Concat(parts) => {
                parts.iter().try_for_each(|part| self.append(part, groups))?
            }
            HirKind::Alternation(parts) => {
                let (last, others) = parts.split_last()?;
                let mut jumps = Vec::new();
                for part in others {
                    let fork = self.push(SequenceItem::Jump(0))?;
                    self.append(part, groups)?;
                    jumps.push(self.push(SequenceItem::Jump(0))?);
                    self.items[fork] = SequenceItem::Either(fork + 1, self.items.len());
                }
                self.append(last, groups)?;
                let end = self.items.len();
                jumps.into_iter().for_each(|jump| self.items[jump] = SequenceItem::Jump(end));
            }
            HirKind::Repetition(repeated) => {
                let (min, max, sub) = (repeated.min, repeated.max, &*repeated.sub);
                if let Some(run) = ClassRun::item(sub, min, max, repeated.greedy) {
                    return self.push(run).map(drop);
                }
                let optional = max.filter(|&max| max as usize <= MAX_ITEMS)? - min;
                (0..min).try_for_each(|_| self.append(sub, groups))?;
                let mut forks = Vec::new();
                for _ in 0..optional {
                    forks.push(self.push(SequenceItem::Jump(0))?);
                    self.append(sub, groups)?;
                }
                let end = self.items.len();
                for fork in forks {
                    let (first, second) =
                        if repeated.greedy { (fork + 1, end) } else { (end, fork + 1) };
                    self.items[fork] = SequenceItem::Either(first, second);
                }
            }
        }
        Some(())
    }

    /// Whether `text` holds a match that begins at `start` or later. The first sets `bounds`.
    #[inline]
    pub(super) fn search(
        &self,
        text: &[u8],
        mut start: usize,
        bounds: &mut GroupBounds,
    ) -> Result<bool, GaveUp> {
        u32::try_from(text.len()).map_err(|_| GaveUp)?;
        let mut attempt =
            Attempt { sequence: self, text, bounds, steps: (text.len() + 32) * STEPS_PER_BYTE };
        loop {
            if attempt.go(0, start)? {
                return Ok(true);
            }
            (start, *attempt.bounds) = (start + 1, GroupBounds::default());
            match self.first_from(0) {
                _ if start > text.len() => return Ok(false),
                Some(SequenceItem::Look(Look::Start)) => return Ok(false),
                Some(SequenceItem::Literal(prefix)) => {
                    match memchr::memchr(prefix[0], &text[start..]) {
                        Some(ahead) => start += ahead,
                        None => return Ok(false),
                    }
                }
                // A later start within the same run has only ends that have just failed.
                Some(SequenceItem::Run(run)) if run.max == usize::MAX => {
                    start += run.length(&text[start - 1..]).saturating_sub(1);
                }
                _ => {}
            }
            start += text[start..].iter().take_while(|&&byte| byte & 0xc0 == 0x80).count();
        }
    }
}

impl ClassRun {
    /// The run of `hir`, if that is one character.
    fn item(hir: &Hir, min: u32, max: Option<u32>, is_greedy: bool) -> Option<SequenceItem> {
        let ranges: Vec<(u32, u32)> = match hir.kind() {
            HirKind::Class(Class::Unicode(class)) => {
                class.iter().map(|range| (range.start().into(), range.end().into())).collect()
            }
            HirKind::Class(Class::Bytes(class)) => {
                class.iter().map(|range| (range.start().into(), range.end().into())).collect()
            }
            HirKind::Literal(hir) if let [byte] = *hir.0 => vec![(byte.into(), byte.into())],
            _ => return None,
        };
        let has =
            |byte| byte < 128 && ranges.iter().any(|&(first, last)| (first..=last).contains(&byte));
        Some(SequenceItem::Run(Box::new(Self {
            members: std::array::from_fn(|byte| has(byte as u32)),
            is_ascii: ranges.iter().all(|&(_, last)| last < 128),
            min: min as usize,
            max: max.map_or(usize::MAX, |max| max as usize),
            is_greedy,
            takes_all: false,
            follower: None,
        })))
    }

    /// How many members `text` begins with.
    #[inline(always)]
    fn length(&self, text: &[u8]) -> usize {
        let is_member = |byte: u8| self.members[usize::from(byte)];
        // One branch for four bytes.
        let fours =
            text.as_chunks().0.iter().take_while(|&&[a, b, c, d]| {
                is_member(a) & is_member(b) & is_member(c) & is_member(d)
            });
        let whole = 4 * fours.count();
        whole + text[whole..].iter().take_while(|&&byte| is_member(byte)).count()
    }
}

struct Attempt<'a> {
    sequence: &'a Sequence,
    text: &'a [u8],
    bounds: &'a mut GroupBounds,
    steps: usize,
}

impl Attempt<'_> {
    #[inline(always)]
    fn spend(&mut self, steps: usize) -> Result<(), GaveUp> {
        self.steps = self.steps.checked_sub(steps).ok_or(GaveUp)?;
        Ok(())
    }

    /// Whether the items from `place` on match at the byte `at`.
    fn go(&mut self, mut place: usize, mut at: usize) -> Result<bool, GaveUp> {
        self.spend(1)?;
        let (sequence, text) = (self.sequence, self.text);
        while let Some(item) = sequence.items.get(place) {
            place += 1;
            match item {
                SequenceItem::Literal(literal) if text[at..].starts_with(literal) => {
                    at += literal.len()
                }
                SequenceItem::Look(look) if sequence.looks.matches(*look, text, at) => {}
                SequenceItem::Literal(_) | SequenceItem::Look(_) => return Ok(false),
                &SequenceItem::Bound(group, end) => self.bounds[group][end] = at as u32,
                &SequenceItem::Jump(target) => place = target,
                &SequenceItem::Either(first, second) => {
                    let before = *self.bounds;
                    if self.go(first, at)? {
                        return Ok(true);
                    }
                    (*self.bounds, place) = (before, second);
                }
                SequenceItem::Run(run) => {
                    let reach = &text[at..][..run.max.min(text.len() - at)];
                    let length = run.length(reach);
                    self.spend(length)?;
                    if !run.is_ascii && reach.get(length).is_some_and(|byte| !byte.is_ascii()) {
                        return Err(GaveUp);
                    } else if length < run.min {
                        return Ok(false);
                    } else if !run.takes_all {
                        return self.try_lengths(run, length, place, at);
                    }
                    at += length;
                }
            }
        }
        Ok(true)
    }

    fn try_lengths(
        &mut self,
        run: &ClassRun,
        most: usize,
        place: usize,
        at: usize,
    ) -> Result<bool, GaveUp> {
        let before = *self.bounds;
        for step in 0..=most - run.min {
            let end = at + if run.is_greedy { most - step } else { run.min + step };
            if run.follower.is_none_or(|byte| self.text.get(end) == Some(&byte)) {
                if self.go(place, end)? {
                    return Ok(true);
                }
                *self.bounds = before;
            }
        }
        Ok(false)
    }
}
