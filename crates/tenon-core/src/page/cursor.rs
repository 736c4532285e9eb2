//! A row's place in a sorted result, and the text that stands for it.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::diagnostic::{Code, Diagnostics};

/// A row's sort keys, the last of which is a hash of the row. `None` is NULL.
pub(super) type KeyTexts = Vec<Option<String>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Side {
    #[serde(rename = "s")]
    Start,
    #[serde(rename = "e")]
    End,
}

impl Side {
    fn opposite(self) -> Side {
        if self == Side::Start { Side::End } else { Side::Start }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Cursor {
    pub keys: KeyTexts,
    /// Rows that are the same in every column can only be counted: `twins` of them lie on `side`.
    pub side: Side,
    pub twins: u32,
    /// Whether the next row on `side` differs before the hash. Leaving the hash out then keeps the
    /// cursor true when its own row is edited.
    pub is_clear: bool,
}

/// Tells one query, with its inputs and its order, from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Fingerprint([u8; 8]);

impl Fingerprint {
    pub(super) fn of(sql: &str, params: &[(String, String)]) -> Self {
        let mut hash = Sha256::new();
        let texts = params.iter().flat_map(|(name, text)| [name.as_str(), text]);
        for text in texts.chain([sql]) {
            hash.update((text.len() as u64).to_le_bytes());
            hash.update(text);
        }
        let digest = hash.finalize();
        Self(std::array::from_fn(|index| digest[index]))
    }
}

impl Cursor {
    pub(super) fn write(&self, fingerprint: Fingerprint) -> String {
        let mut bytes = fingerprint.0.to_vec();
        let fields = (self.side, self.twins, u8::from(self.is_clear), &self.keys);
        // Writing strings and numbers to memory cannot fail.
        let _ = serde_json::to_writer(&mut bytes, &fields);
        // A text that started with `-` would be taken for a flag.
        format!("c{}", BASE64.encode(bytes))
    }

    pub(super) fn read(text: &str, expected: Fingerprint) -> Result<Cursor, Diagnostics> {
        let bytes = text.strip_prefix('c').and_then(|text| BASE64.decode(text).ok());
        let (fingerprint, fields) =
            bytes.as_deref().and_then(<[u8]>::split_first_chunk).ok_or_else(damaged)?;
        let (side, twins, is_clear, keys): (_, _, u8, _) =
            serde_json::from_slice(fields).map_err(|_| damaged())?;
        if Fingerprint(*fingerprint) != expected {
            let message = "This cursor comes from another query, order or set of parameters. \
                           Start again from the first page.";
            return Err(Diagnostics::one(Code::InvalidCursor, message));
        }
        Ok(Cursor { keys, side, twins, is_clear: is_clear != 0 })
    }

    /// The cursor of a row whose neighbour on `side` is no twin of it.
    fn outermost(keys: &KeyTexts, side: Side, neighbour: Option<&KeyTexts>) -> Cursor {
        let before_hash = |keys: &'_ KeyTexts| keys.split_last().map(|(_, rest)| rest.to_vec());
        let is_clear = neighbour.is_none_or(|other| before_hash(other) != before_hash(keys));
        Cursor { keys: keys.clone(), side, twins: 0, is_clear }
    }

    /// The cursor of the twin that is `steps` further `towards` a side.
    fn moved(&self, steps: usize, towards: Side) -> Cursor {
        let steps = u32::try_from(steps).unwrap_or(u32::MAX);
        let twins = match self.side == towards {
            true => self.twins.saturating_sub(steps),
            false => self.twins.saturating_add(steps),
        };
        Cursor { twins, is_clear: self.is_clear && steps == 0, ..self.clone() }
    }
}

pub(super) fn damaged() -> Diagnostics {
    let message = "This is not a cursor. Pass a page's `start_cursor` or `end_cursor` unchanged.";
    Diagnostics::one(Code::InvalidCursor, message)
}

/// The cursors of the first and the last row that were read, going `towards` a side `from` a row.
/// `beyond` is the row after the last.
pub(super) fn ends(
    from: Option<&Cursor>,
    rows: &[KeyTexts],
    beyond: Option<&KeyTexts>,
    towards: Side,
) -> Option<[Cursor; 2]> {
    let (first, last) = (rows.first()?, rows.last()?);
    let behind = towards.opposite();
    let near = match from {
        Some(from) if from.keys == *first => from.moved(1, towards),
        _ => Cursor::outermost(first, behind, from.map(|from| &from.keys)),
    };
    let twins = rows.iter().rev().skip(1).take_while(|keys| *keys == last).count();
    let far = match rows.len().checked_sub(twins + 2).map(|index| &rows[index]) {
        _ if beyond != Some(last) => Cursor::outermost(last, towards, beyond),
        Some(other) => Cursor::outermost(last, behind, Some(other)).moved(twins, towards),
        None => near.moved(twins, towards),
    };
    Some([near, far])
}
