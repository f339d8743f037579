//! JSON Lines: one object a line, with the parts of a record at dotted paths.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::columns::Header;
use super::{MAX_COLUMNS, Place, is_filler, trim};
use crate::LogOptions;
use crate::error::Fault;
use crate::record::Rows;
use crate::time::Times;

/// How deep in the first object names are looked for whatever their case. A path that is given
/// exactly may go deeper.
const LISTED_DEPTH: usize = 4;

pub(super) struct Json {
    event: Field,
    time: Vec<Field>,
    key: Option<Field>,
    has_seen_key: bool,
    joined_time: String,
}

/// A part of the record, and its value in the line that is being read.
struct Field {
    role: &'static str,
    path: String,
    is_found: bool,
    value: String,
}

impl Json {
    /// The parser for a log whose first object is `line`.
    pub(super) fn new(options: &LogOptions, line: &str) -> Result<Self, Fault> {
        let mut names = Vec::new();
        list_paths(line, "", LISTED_DEPTH, &mut names)?;
        let header = Header { names: &names, is_numbered: false };
        // A key may be missing from the first object, and so from the list.
        let field = |role, wanted: Option<&String>, found: Result<usize, Fault>| {
            let path = match (found, wanted) {
                (Ok(index), _) => names[index].clone(),
                (Err(Fault::NoSuchColumn { .. }), Some(path))
                    if role == "key" || path.split('.').count() > LISTED_DEPTH =>
                {
                    path.clone()
                }
                (Err(fault), _) => return Err(fault),
            };
            Ok(Field { role, path, is_found: false, value: String::new() })
        };
        let given = |role, path| field(role, Some(path), header.find(role, path));
        let event = field("event", options.event.as_ref(), header.event(options))?;
        let time = match &options.time[..] {
            [] => vec![field("time", None, header.time(options).map(|columns| columns[0]))?],
            paths => paths.iter().map(|path| given("time", path)).collect::<Result<_, _>>()?,
        };
        let key = options.key.as_ref().map(|path| given("key", path)).transpose()?;
        Ok(Self { event, time, key, has_seen_key: false, joined_time: String::new() })
    }

    pub(super) fn parse(
        &mut self,
        text: &str,
        place: &mut Place,
        times: &mut Times,
        rows: &mut Rows,
    ) -> Result<(), Fault> {
        while let Some((line, next)) = place.line_in(text).filter(|_| !rows.is_full()) {
            let line = trim(line);
            if !is_filler(line) {
                self.for_each_field(|field| {
                    field.is_found = false;
                    field.value.clear();
                    Ok(())
                })?;
                each_member(line, |name, value| self.for_each_field(|f| f.take(0, name, value)))?;
                self.joined_time.clear();
                for field in &self.time {
                    self.joined_time.extend([field.required(line)?, " "]);
                }
                let time = times.read(self.joined_time.trim_end())?;
                let key = self.key.as_ref().map_or("", |key| &key.value);
                self.has_seen_key |= !key.is_empty();
                rows.push(self.event.required(line)?, key, time, place.line);
            }
            *place = next;
        }
        Ok(())
    }

    /// Any one object may lack the key, so a misspelt path shows only at the end.
    pub(super) fn finish(&self) -> Result<(), Fault> {
        match &self.key {
            Some(key) if !self.has_seen_key => Err(Fault::KeyNeverSeen(key.path.as_str().into())),
            _ => Ok(()),
        }
    }

    #[inline]
    fn for_each_field(
        &mut self,
        mut each: impl FnMut(&mut Field) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        each(&mut self.event)?;
        self.time.iter_mut().chain(&mut self.key).try_for_each(each)
    }
}

impl Field {
    /// Looks at a member of the object that the first `walked` bytes of the path lead to. A name
    /// may itself hold dots.
    #[inline]
    fn take(&mut self, walked: usize, name: &str, value: &str) -> Result<(), Fault> {
        let rest = &self.path.as_bytes()[walked..];
        match rest.get(name.len()) {
            None if rest == name.as_bytes() => self.set(value),
            Some(b'.') if value.starts_with('{') && rest.starts_with(name.as_bytes()) => {
                self.descend(walked + name.len() + 1, value)
            }
            _ => Ok(()),
        }
    }

    fn descend(&mut self, walked: usize, object: &str) -> Result<(), Fault> {
        each_member(object, |name, value| self.take(walked, name, value))
    }

    /// Takes a value as it is written, so a number keeps all its digits.
    fn set(&mut self, value: &str) -> Result<(), Fault> {
        if std::mem::replace(&mut self.is_found, true) {
            return Err(Fault::RepeatedField(self.path.as_str().into()));
        }
        match value.as_bytes() {
            b"null" => {}
            [b'{' | b'[', ..] => {
                return Err(Fault::Compound { role: self.role, value: value.into() });
            }
            [b'"', inner @ .., b'"'] if !inner.contains(&b'\\') => {
                self.value.push_str(trim(&value[1..=inner.len()]));
            }
            [b'"', ..] => {
                let Text(text) = serde_json::from_str(value).map_err(|e| not_json(value, &e))?;
                self.value.push_str(trim(&text));
            }
            _ => self.value.push_str(value),
        }
        Ok(())
    }

    fn required(&self, line: &str) -> Result<&str, Fault> {
        match self.value.as_str() {
            "" => Err(Fault::Missing { role: self.role, row: line.into() }),
            value => Ok(value),
        }
    }
}

/// Lists the dotted paths to the values in `object`.
fn list_paths(
    object: &str,
    prefix: &str,
    depth: usize,
    paths: &mut Vec<String>,
) -> Result<(), Fault> {
    each_member(object, |name, value| {
        // Every path below would repeat a long name.
        if depth > 1 && value.starts_with('{') && name.len() <= 100 {
            return list_paths(value, &format!("{prefix}{name}."), depth - 1, paths);
        }
        if paths.len() < MAX_COLUMNS {
            paths.push(format!("{prefix}{name}"));
        }
        Ok(())
    })
}

/// Calls `each` with the name of every member of `object` and its value as it is written.
fn each_member(
    object: &str,
    each: impl FnMut(&str, &str) -> Result<(), Fault>,
) -> Result<(), Fault> {
    struct Members<'a, F>(F, &'a mut Option<Fault>);

    impl<'de, F: FnMut(&str, &str) -> Result<(), Fault>> Visitor<'de> for Members<'_, F> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<(), A::Error> {
            while let Some((Text(name), value)) = members.next_entry::<_, &RawValue>()? {
                if let Err(fault) = self.0(&name, value.get()) {
                    self.1.get_or_insert(fault);
                }
            }
            Ok(())
        }
    }

    let (mut json, mut fault) = (serde_json::Deserializer::from_str(object), None);
    let read = json.deserialize_map(Members(each, &mut fault)).and_then(|()| json.end());
    read.map_err(|error| not_json(object, &error))?;
    fault.map_or(Ok(()), Err)
}

#[cold]
fn not_json(text: &str, error: &serde_json::Error) -> Fault {
    let cause = match error.is_data() {
        // This kind of message quotes the value in full.
        true => "it is another kind of value; `jq -c '.[]'` unpacks an array".into(),
        false => error.to_string().replace("line 1 ", ""),
    };
    Fault::Json { row: text.into(), cause }
}

/// A JSON string, which is borrowed unless it has escapes.
struct Text<'a>(Cow<'a, str>);

impl<'de> Deserialize<'de> for Text<'de> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        struct Strings;

        impl<'de> Visitor<'de> for Strings {
            type Value = Text<'de>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a string")
            }

            fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Self::Value, E> {
                Ok(Text(text.into()))
            }

            fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
                Ok(Text(text.to_owned().into()))
            }
        }

        json.deserialize_str(Strings)
    }
}
