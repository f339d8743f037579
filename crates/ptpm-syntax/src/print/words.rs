//! Names and lists, as both forms of DOT write them.

use ptpm_automata::{Edge, Pta};

use crate::cursor::is_word;

/// The text between two `quote`s, with a backslash before each quote and backslash in it.
pub(super) fn quoted(text: &str, quote: char) -> String {
    let escaped = text.replace('\\', r"\\").replace(quote, &format!(r"\{quote}"));
    format!("{quote}{escaped}{quote}")
}

/// An event as an expression names it: bare if it can be.
pub(super) fn event(name: &str, quote: char) -> String {
    if !name.is_empty() && name.chars().all(is_word) { name.into() } else { quoted(name, quote) }
}

pub(super) fn joined(
    items: impl IntoIterator<Item = impl Into<String>>,
    separator: &str,
) -> String {
    items.into_iter().map(Into::into).collect::<Vec<String>>().join(separator)
}

pub(super) fn reset_names<'a>(pta: &'a Pta, edge: &'a Edge) -> impl Iterator<Item = &'a String> {
    edge.resets().iter().map(|clock| &pta.clocks()[clock.index()])
}
