//! JSON with the place and the spelling of each part.

use std::borrow::Cow;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use foldhash::HashMap;

pub(super) struct Node<'a> {
    pub(super) start: usize,
    /// The part as it was written.
    pub(super) text: &'a str,
    pub(super) kind: Kind<'a>,
}

pub(super) enum Kind<'a> {
    Null,
    Bool(bool),
    Number,
    String(Cow<'a, str>),
    Array(Vec<Node<'a>>),
    /// Keys, which are strings, and their values.
    Object(Vec<(Node<'a>, Node<'a>)>),
}

impl<'a> Node<'a> {
    pub(super) fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// The content of a string, or else the spelling.
    pub(super) fn as_str(&self) -> &str {
        match &self.kind {
            Kind::String(content) => content,
            _ => self.text,
        }
    }

    pub(super) fn is_scalar(&self) -> bool {
        !matches!(self.kind, Kind::Array(_) | Kind::Object(_))
    }

    pub(super) fn get(&self, name: &str) -> Option<&Node<'a>> {
        let Kind::Object(entries) = &self.kind else { return None };
        entries.iter().find(|(key, _)| key.as_str() == name).map(|(_, value)| value)
    }

    /// Where some bytes of a string's content stand in the file, in which escapes are longer.
    pub(super) fn span_in_string(&self, within: Range<usize>) -> Option<Range<usize>> {
        let Kind::String(content) = &self.kind else { return None };
        let place = |offset: usize| {
            let mut at = 1;
            for character in content.get(..offset)?.chars() {
                at += match self.text.as_bytes().get(at..)? {
                    [b'\\', b'u', ..] => 6 * character.len_utf16(),
                    [b'\\', ..] => 2,
                    _ => character.len_utf8(),
                };
            }
            Some(self.start + at)
        };
        Some(place(within.start)?..place(within.end)?)
    }

    /// Puts keys in the order that they have in `model`. A new key follows the one it followed.
    pub(super) fn order_like(&mut self, model: &Node<'_>) {
        match (&mut self.kind, &model.kind) {
            (Kind::Object(entries), Kind::Object(models)) => {
                let models: HashMap<_, _> =
                    models.iter().map(|(key, value)| (key.as_str(), value)).collect();
                let mut place = 0;
                let mut placed = Vec::with_capacity(entries.len());
                for (key, mut value) in entries.drain(..) {
                    if let Some(model) = models.get(key.as_str()) {
                        place = model.start;
                        value.order_like(model);
                    }
                    placed.push((place, (key, value)));
                }
                placed.sort_by_key(|&(place, _)| place);
                entries.extend(placed.into_iter().map(|(_, entry)| entry));
            }
            (Kind::Array(items), Kind::Array(models)) => {
                // Items move when one is added or removed, so an unchanged one is found by content.
                let by_content: HashMap<_, _> =
                    models.iter().map(|model| (model.fingerprint(), model)).collect();
                for (index, item) in items.iter_mut().enumerate() {
                    let same = by_content.get(&item.fingerprint()).copied();
                    if let Some(model) = same.or(models.get(index)) {
                        item.order_like(model);
                    }
                }
            }
            _ => {}
        }
    }

    /// A hash of the content that ignores the order of keys.
    fn fingerprint(&self) -> u64 {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        match &self.kind {
            Kind::Array(items) => {
                items.iter().fold(0, |hash, item| hasher.hash_one((hash, item.fingerprint())))
            }
            Kind::Object(entries) => entries
                .iter()
                .map(|(key, value)| hasher.hash_one((key.as_str(), value.fingerprint())))
                .fold(1, u64::wrapping_add),
            _ => hasher.hash_one(self.as_str()),
        }
    }
}
