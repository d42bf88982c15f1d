//! Serde's view of the tree: keywords in any letter case, numbers in any spelling, and errors with a place.
//!
//! Two type names are special. A struct named `$At` gets the place and then the value. An enum named `$Either`
//! gets its first variant for a single value and its second for a list or a map.

use std::{fmt::Display, vec};

use serde::de::{
    self, DeserializeOwned, DeserializeSeed, Visitor,
    value::{StrDeserializer, U32Deserializer},
};

use super::{Entry, Node, Place, Value, is_keyword};
use crate::{
    Error,
    case::text::{excerpt, parse_number, suggest},
};

pub fn deserialize<T: DeserializeOwned>(root: &Node) -> crate::Result<T> {
    read(Cursor { node: root, path: String::new() })
}

/// Reads one top-level key alone.
pub fn deserialize_key<T: DeserializeOwned>(root: &Node, key: &str) -> crate::Result<Option<T>> {
    let Value::Map(entries) = &root.value else { return Ok(None) };
    let entry = entries.iter().find(|entry| is_keyword(&entry.key, key));
    entry.map_or(Ok(None), |entry| read(Cursor { node: &entry.node, path: key.to_owned() }))
}

fn read<T: DeserializeOwned>(cursor: Cursor) -> crate::Result<T> {
    cursor
        .read(std::marker::PhantomData)
        .map_err(|fault| Error::input(format!("{}: {}", fault.place.unwrap_or_default(), fault.cause)))
}

#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
struct Fault {
    cause: String,
    /// Filled in by the innermost value that the fault passes through.
    place: Option<String>,
}

impl de::Error for Fault {
    fn custom<T: Display>(cause: T) -> Self {
        fault(cause.to_string())
    }

    fn missing_field(key: &'static str) -> Self {
        fault(format!("`{key}` is missing; add it"))
    }
}

fn fault(cause: String) -> Fault {
    Fault { cause, place: None }
}

type Result<T> = std::result::Result<T, Fault>;

#[derive(Clone)]
struct Cursor<'a> {
    node: &'a Node,
    /// The keys that lead here, as `--set` takes them.
    path: String,
}

impl<'a> Cursor<'a> {
    fn child(&self, key: &str, node: &'a Node) -> Self {
        let dot = if self.path.is_empty() { "" } else { "." };
        Self { node, path: format!("{}{dot}{}", self.path, excerpt(key)) }
    }

    fn describe(&self, place: &Place) -> String {
        let is_told = self.path.is_empty() || place.line_and_column.is_none();
        if is_told { place.to_string() } else { format!("{place} ({})", self.path) }
    }

    fn read<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(&self).map_err(|fault| self.locate(fault, &self.node.place))
    }

    fn locate(&self, fault: Fault, place: &Place) -> Fault {
        Fault { place: fault.place.or_else(|| Some(self.describe(place))), ..fault }
    }

    fn mismatch(&self, wanted: &str) -> Fault {
        let found = match &self.node.value {
            Value::Null => "nothing".to_owned(),
            Value::Text(text) => format!("`{}`", excerpt(text)),
            Value::List(_) => "a list".to_owned(),
            Value::Map(_) => "a map of keys".to_owned(),
        };
        fault(format!("found {found}; give {wanted}"))
    }

    fn text(&self, wanted: &str) -> Result<&'a str> {
        match &self.node.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.mismatch(wanted)),
        }
    }

    fn entries(&self, wanted: &str) -> Result<&'a [Entry]> {
        match &self.node.value {
            Value::Map(entries) => Ok(entries),
            Value::Null => Ok(&[]),
            _ => Err(self.mismatch(wanted)),
        }
    }

    fn keyword(&self, entry: &Entry, known: &[&'static str]) -> Result<&'static str> {
        find_keyword("key", &entry.key, known).map_err(|fault| self.locate(fault, &entry.place))
    }

    /// The entries that have a value, under their proper keywords.
    fn fields(&self, known: &[&'static str]) -> Result<Children<'a>> {
        let (mut found, mut seen) = (Vec::new(), Vec::new());
        for entry in self.entries(&format!("a map with the keys {}", known.join(", ")))? {
            // Top-level `x-` keys are a home for anchors.
            if self.path.is_empty() && entry.key.starts_with("x-") {
                continue;
            }
            let key = self.keyword(entry, known)?;
            if seen.contains(&key) {
                return Err(self.locate(fault(format!("duplicate key `{key}`; keep one")), &entry.place));
            }
            seen.push(key);
            let child = self.child(key, &entry.node);
            match entry.node.value {
                Value::Null if self.path.is_empty() => {}
                Value::Null => {
                    let cause = format!("`{key}` has no value; give it one or remove it");
                    return Err(child.locate(fault(cause), &entry.node.place));
                }
                _ => found.push((key, child)),
            }
        }
        Ok(Children::new(found))
    }
}

fn find_keyword(kind: &str, word: &str, known: &[&'static str]) -> Result<&'static str> {
    known.iter().copied().find(|keyword| is_keyword(word, keyword)).ok_or_else(|| {
        let cure = if word.contains([':', '=']) {
            "write `key: value`, with a space after the colon".to_owned()
        } else if word.matches(')').count() > word.matches('(').count() {
            "inside { } put text with commas in quotes".to_owned()
        } else {
            suggest(word, known)
        };
        fault(format!("unknown {kind} `{}`; {cure}", excerpt(word)))
    })
}

impl<'de> de::Deserializer<'de> for &Cursor<'_> {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_str(self.text("a single value")?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text("true or false")?.trim().to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" => visitor.visit_bool(true),
            "false" | "no" | "off" => visitor.visit_bool(false),
            _ => Err(self.mismatch("true or false")),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(parse_number(self.text("a number")?).map_err(fault)?)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = self.text("a whole number")?;
        let number = parse_number(text).map_err(fault)?;
        match text.trim().parse() {
            Ok(whole) => visitor.visit_u64(whole),
            Err(_) if number.fract() == 0.0 && (0.0..9e15).contains(&number) => visitor.visit_u64(number as u64),
            Err(_) => Err(self.mismatch("a whole number that is neither negative nor huge")),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if matches!(self.node.value, Value::Null) { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Value::List(items) = &self.node.value else {
            return Err(self.mismatch("a list, as [a, b] or as lines that start with `- `"));
        };
        let children = items.iter().enumerate().map(|(index, item)| ("", self.child(&index.to_string(), item)));
        visitor.visit_seq(Children::new(children.collect()))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let entries = self.entries("a map of `name: value`")?.iter();
        visitor.visit_map(Children::new(entries.map(|e| (e.key.as_str(), self.child(&e.key, &e.node))).collect()))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        keys: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if name != "$At" {
            return visitor.visit_map(self.fields(keys)?);
        }
        let place = Node { value: Value::Text(self.describe(&self.node.place)), place: self.node.place.clone() };
        visitor.visit_seq(Children::new(vec![("", self.child("", &place)), ("", self.clone())]))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        choices: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let (choice, content) = match &self.node.value {
            Value::Text(_) | Value::Null if name == "$Either" => (choices[0], self.clone()),
            _ if name == "$Either" => (choices[1], self.clone()),
            Value::Text(word) => (find_keyword("word", word, choices)?, self.clone()),
            Value::Map(entries) if entries.len() == 1 => {
                let key = self.keyword(&entries[0], choices)?;
                (key, self.child(key, &entries[0].node))
            }
            _ => return Err(self.mismatch(&format!("just one of {}", choices.join(", ")))),
        };
        let index = choices.iter().position(|&known| known == choice).unwrap_or_default();
        visitor.visit_enum(Choice { index, is_word: std::ptr::eq(content.node, self.node), content })
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 i128 u8 u16 u32 u128 f32 char str string bytes byte_buf unit unit_struct tuple tuple_struct
        identifier ignored_any
    }
}

/// The items of a list, or the keys and values of a map.
struct Children<'a> {
    rest: vec::IntoIter<(&'a str, Cursor<'a>)>,
}

impl<'a> Children<'a> {
    fn new(children: Vec<(&'a str, Cursor<'a>)>) -> Self {
        Self { rest: children.into_iter() }
    }
}

impl<'de> de::SeqAccess<'de> for Children<'_> {
    type Error = Fault;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.rest.next().map(|(_, item)| item.read(seed)).transpose()
    }
}

impl<'de> de::MapAccess<'de> for Children<'_> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.rest.as_slice().first().map(|(key, _)| seed.deserialize(StrDeserializer::new(key))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.rest.next().expect("serde asks for a key before its value").1.read(seed)
    }
}

/// A variant of an enum: a word, or a map with one key.
struct Choice<'a> {
    index: usize,
    is_word: bool,
    content: Cursor<'a>,
}

impl<'de> de::EnumAccess<'de> for Choice<'_> {
    type Error = Fault;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(U32Deserializer::<Fault>::new(self.index as u32))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Choice<'_> {
    type Error = Fault;

    fn unit_variant(self) -> Result<()> {
        if self.is_word { Ok(()) } else { Err(fault("this takes no value; give the word alone".to_owned())) }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.content.read(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_seq(&self.content, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, keys: &'static [&'static str], visitor: V) -> Result<V::Value> {
        visitor.visit_map(self.content.fields(keys)?)
    }
}
