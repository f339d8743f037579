//! Text from outside, made safe to show, for the other crates of ptpm.

/// The most characters of a name that a message shows.
const SHOWN_CHARACTERS: usize = 60;

/// Whether a terminal would act on the character, or a reader could not see it.
#[inline]
pub fn is_hidden(letter: char) -> bool {
    !matches!(letter, ' '..='~') && !prints(letter)
}

/// The standard library knows which characters print. It leaves a combining mark alone only after
/// another character.
fn prints(letter: char) -> bool {
    String::from_iter(['a', letter]).escape_debug().nth(1) != Some('\\')
}

/// `text` with an escape such as `\u{1b}` in place of each hidden character.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for letter in text.chars() {
        if is_hidden(letter) {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// The first `most` characters of `text`, with an ellipsis if it has more.
pub fn clipped(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// A name as it stands in a message.
pub fn quoted(name: &str) -> String {
    format!("`{}`", printable(&clipped(name, SHOWN_CHARACTERS)))
}
