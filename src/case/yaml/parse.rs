//! From the parser's events to the tree: aliases, merge keys, duplicate keys and the limits.

use std::collections::{HashMap, HashSet};

use granit_parser::{Event, Parser, ScalarStyle, Span, StrInput};

use super::{Entry, Node, Place, Value};
use crate::{
    Error, Result,
    case::text::{DECIMAL_COMMA, excerpt},
};

pub const MAX_BYTES: usize = 1 << 20;
pub(super) const MAX_NESTING: usize = 32;
/// Limits on the tree once its aliases are expanded.
const MAX_VALUES: usize = 100_000;
const MAX_TEXT: usize = 4 << 20;

/// Reads a whole file, whose name starts every message.
pub fn parse(text: &str, name: &str) -> Result<Node> {
    parse_at(text, Place { source: name.into(), line_and_column: Some((1, 1)) })
}

pub(super) fn parse_at(text: &str, origin: Place) -> Result<Node> {
    if text.len() > MAX_BYTES {
        return Err(Error::input(format!("{origin}: is larger than the limit of {} MiB; shorten it", MAX_BYTES >> 20)));
    }
    let mut root = Node { value: Value::Null, place: origin.clone() };
    let events = Parser::new_from_str_with_options(text, granit_parser::options! { emit_comments: false });
    let mut reader = Reader { text, events, origin, anchors: HashMap::new(), size: [0; 2] };
    loop {
        match reader.next()? {
            (Event::StreamEnd { .. }, _) => return Ok(root),
            (event, span) if event.is_node() => {
                let node = reader.node(event, span, 0)?;
                match (&root.value, &node.value) {
                    (_, Value::Null) => {}
                    (Value::Null, _) => root = node,
                    _ => return Err(refuse(&node.place, "a second document starts here; remove the `---` above")),
                }
            }
            _ => {}
        }
    }
}

fn refuse(place: &Place, cause: &str) -> Error {
    Error::input(format!("{place}: {cause}"))
}

struct Reader<'a> {
    text: &'a str,
    events: Parser<'a, StrInput<'a>>,
    origin: Place,
    anchors: HashMap<usize, Node>,
    /// Values and bytes of text so far.
    size: [usize; 2],
}

impl<'a> Reader<'a> {
    fn place(&self, line: usize, column_from_zero: usize) -> Place {
        let line_and_column = self.origin.line_and_column.map(|_| (line, column_from_zero + 1));
        Place { line_and_column, ..self.origin.clone() }
    }

    fn next(&mut self) -> Result<(Event<'a>, Span)> {
        match self.events.next() {
            Some(Ok(event)) => Ok(event),
            Some(Err(error)) => {
                let mut near = self.text.lines().skip(error.marker().line().saturating_sub(2)).take(2);
                let cure = if near.any(|line| line.contains('\u{a0}')) {
                    "replace the no-break spaces, which come with pasted text, by plain ones"
                } else {
                    "check the indentation (spaces, no tabs), brackets and quotes, and that the text is whole"
                };
                let place = self.place(error.marker().line(), error.marker().col());
                Err(refuse(&place, &format!("this is not valid YAML ({}); {cure}", error.info())))
            }
            None => Err(refuse(&self.origin, "the text is cut off; restore its end")),
        }
    }

    fn node(&mut self, event: Event<'a>, span: Span, depth: usize) -> Result<Node> {
        let place = self.place(span.start.line(), span.start.col());
        let anchor = event.anchor_id().filter(|_| !event.is_alias());
        count(&mut self.size, event.scalar().map_or(0, |(text, _)| text.len()), depth, &place)?;
        if event.tag().is_some_and(|tag| tag.is_custom()) {
            return Err(refuse(&place, "tags such as `!include` mean nothing here; write the value itself"));
        }
        let value = match event {
            Event::Scalar { value, style: ScalarStyle::Plain { .. }, .. }
                if ["", "~"].contains(&&*value) || value.eq_ignore_ascii_case("null") =>
            {
                Value::Null
            }
            Event::Scalar { value, .. } => Value::Text(value.into_owned()),
            Event::SequenceStart { .. } => Value::List(self.list(depth + 1)?),
            Event::MappingStart { .. } => Value::Map(self.map(depth + 1)?),
            _ => {
                let original = event.alias_id().and_then(|id| self.anchors.get(&id));
                let original =
                    original.ok_or_else(|| refuse(&place, "this alias is inside its anchor; move it out"))?;
                count_copy(&mut self.size, original, depth, &place)?;
                original.value.clone()
            }
        };
        let node = Node { value, place };
        if let Some(id) = anchor {
            count_copy(&mut self.size, &node, depth, &node.place)?;
            self.anchors.insert(id, node.clone());
        }
        Ok(node)
    }

    /// The text from the end of one value to the start of the next.
    fn between(&self, before: Span, after: Span) -> &'a str {
        let range = before.end.byte_offset().zip(after.start.byte_offset());
        range.and_then(|(start, end)| self.text.get(start..end)).unwrap_or_default()
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Node>> {
        let mut items: Vec<Node> = Vec::new();
        let (mut previous, mut spaced, mut suspect) = (None, false, None);
        loop {
            let (event, span) = self.next()?;
            if matches!(event, Event::SequenceEnd { .. }) {
                break;
            }
            let item = self.node(event, span, depth)?;
            if let Some((last, last_span)) = items.last().zip(previous) {
                match self.between(last_span, span) {
                    "," => suspect = suspect.or_else(|| decimal_comma(last, &item)),
                    _ => spaced = true,
                }
            }
            items.push(item);
            previous = Some(span);
        }
        // `[0, -9,81]` is refused, but `[134,100]` is two numbers: only a mix of the two styles tells.
        suspect.filter(|_| spaced).map_or(Ok(items), Err)
    }

    fn map(&mut self, depth: usize) -> Result<Vec<Entry>> {
        let (mut entries, mut merged) = (Vec::<Entry>::new(), Vec::new());
        let mut keys = HashSet::new();
        let mut previous = None;
        loop {
            let (event, key_span) = self.next()?;
            if matches!(event, Event::MappingEnd { .. }) {
                break;
            }
            let key = self.node(event, key_span, depth)?;
            let (event, span) = self.next()?;
            let mut node = self.node(event, span, depth)?;
            // YAML reads `{end: 0,5}` as a key `5` without a value.
            if let (Some(last), Some(last_span), Value::Null) = (entries.last(), previous, &node.value)
                && self.between(last_span, key_span) == ","
                && let Some(error) = decimal_comma(&last.node, &key)
            {
                return Err(error);
            }
            previous = Some(span);
            let Node { value: Value::Text(key), place } = key else {
                return Err(refuse(&key.place, "a key must be a word; write `key: value`"));
            };
            if !matches!(node.value, Value::Text(_)) {
                node.place = place.clone();
            }
            if key == "<<" {
                merge(node, &mut merged)?;
            } else if keys.insert(key.clone()) {
                entries.push(Entry { key, place, node });
            } else {
                let first = entries.iter().find(|entry| entry.key == key).map_or(&place, |entry| &entry.place);
                return Err(refuse(&place, &format!("duplicate key `{}`, first at {first}; keep one", excerpt(&key))));
            }
        }
        entries.extend(merged.into_iter().filter(|entry| keys.insert(entry.key.clone())));
        Ok(entries)
    }
}

fn merge(node: Node, merged: &mut Vec<Entry>) -> Result<()> {
    match node.value {
        Value::Map(entries) => merged.extend(entries),
        Value::List(maps) => maps.into_iter().try_for_each(|map| merge(map, merged))?,
        _ => return Err(refuse(&node.place, "`<<` merges a map; write `<<: *name`")),
    }
    Ok(())
}

/// The error for two values that, with only a comma between them, read as one decimal number.
fn decimal_comma(before: &Node, after: &Node) -> Option<Error> {
    let (Value::Text(whole), Value::Text(fraction)) = (&before.value, &after.value) else { return None };
    let is_digit = |c: char| c.is_ascii_digit();
    let ends_whole = whole.ends_with(is_digit) && !whole.trim_end_matches(is_digit).ends_with('.');
    let starts_whole = fraction.starts_with(is_digit) && !fraction.trim_start_matches(is_digit).starts_with('.');
    (ends_whole && starts_whole).then(|| {
        let shown = excerpt(&format!("{whole},{fraction}"));
        let cause = format!("`{shown}` looks like one number; {DECIMAL_COMMA}, or put a space after the comma");
        refuse(&before.place, &cause)
    })
}

fn count(size: &mut [usize; 2], bytes: usize, depth: usize, place: &Place) -> Result<()> {
    *size = [size[0] + 1, size[1] + bytes];
    if depth > MAX_NESTING {
        return Err(refuse(place, &format!("values nest deeper than the limit of {MAX_NESTING}; check the brackets")));
    }
    if size[0] > MAX_VALUES || size[1] > MAX_TEXT {
        let limit = format!("{MAX_VALUES} values or {} MiB of text", MAX_TEXT >> 20);
        return Err(refuse(
            place,
            &format!("with its aliases expanded the case passes the limit of {limit}; use fewer"),
        ));
    }
    Ok(())
}

/// Counts a copy before it is made.
fn count_copy(size: &mut [usize; 2], node: &Node, depth: usize, place: &Place) -> Result<()> {
    count(size, if let Value::Text(text) = &node.value { text.len() } else { 0 }, depth, place)?;
    match &node.value {
        Value::List(items) => items.iter().try_for_each(|item| count_copy(size, item, depth + 1, place)),
        Value::Map(entries) => entries.iter().try_for_each(|entry| {
            count(size, entry.key.len(), depth, place)?;
            count_copy(size, &entry.node, depth + 1, place)
        }),
        _ => Ok(()),
    }
}
