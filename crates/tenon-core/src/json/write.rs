//! From a tree to text that reads and diffs well.

use super::tree::{Kind, Node};

const WIDTH: usize = 120;

pub(super) fn write(root: &Node<'_>) -> String {
    let mut out = String::new();
    if root.is_scalar() {
        out.push_str(root.text)
    } else {
        spread(root, 0, &mut out)
    }
    out + "\n"
}

/// Writes a part on the current line if it fits, and else over several.
fn part(node: &Node<'_>, depth: usize, out: &mut String) {
    let start = out.len();
    if node.is_scalar() {
        return out.push_str(node.text);
    }
    if inline(node, start + WIDTH * 4, out) && last_line_width(out) < WIDTH {
        return;
    }
    out.truncate(start);
    match &node.kind {
        // `{"all": [` opens on one line.
        Kind::Object(entries)
            if let [(key, value)] = entries.as_slice()
                && matches!(value.kind, Kind::Array(_)) =>
        {
            out.extend(["{", key.text, ": "]);
            spread(value, depth, out);
            out.push('}');
        }
        _ => spread(node, depth, out),
    }
}

/// Writes a part on one line. Gives up past `limit` bytes, and at a list of several objects, whose
/// items diff better on lines of their own.
fn inline(node: &Node<'_>, limit: usize, out: &mut String) -> bool {
    if node.is_scalar() {
        out.push_str(node.text);
        return out.len() <= limit;
    }
    if let Kind::Array(items) = &node.kind
        && items.len() > 1
        && items.iter().any(|item| matches!(item.kind, Kind::Object(_)))
    {
        return false;
    }
    let (open, close) = brackets(node);
    out.push(open);
    let fits = children(node).enumerate().all(|(index, (key, value))| {
        out.push_str(if index == 0 { "" } else { ", " });
        write_key(key, out);
        out.len() <= limit && inline(value, limit, out)
    });
    out.push(close);
    fits
}

/// Writes each child on a line of its own, but fills lines with a long list of plain values.
fn spread(node: &Node<'_>, depth: usize, out: &mut String) {
    const LONG_LIST: usize = 20;
    let fills_lines = matches!(&node.kind, Kind::Array(items)
        if items.len() > LONG_LIST && items.iter().all(Node::is_scalar));
    let (open, close) = brackets(node);
    out.push(open);
    for (index, (key, value)) in children(node).enumerate() {
        out.push_str(if index == 0 { "" } else { "," });
        if fills_lines && index > 0 && last_line_width(out) + value.text.len() + 2 <= WIDTH {
            out.push(' ');
        } else {
            new_line(depth + 1, out);
        }
        write_key(key, out);
        part(value, depth + 1, out);
    }
    if children(node).next().is_some() {
        new_line(depth, out);
    }
    out.push(close);
}

fn children<'n>(node: &'n Node<'n>) -> impl Iterator<Item = (Option<&'n str>, &'n Node<'n>)> {
    let (items, entries) = match &node.kind {
        Kind::Array(items) => (items.as_slice(), &[][..]),
        Kind::Object(entries) => (&[][..], entries.as_slice()),
        _ => (&[][..], &[][..]),
    };
    let items = items.iter().map(|item| (None, item));
    items.chain(entries.iter().map(|(key, value)| (Some(key.text), value)))
}

fn brackets(node: &Node<'_>) -> (char, char) {
    if matches!(node.kind, Kind::Array(_)) { ('[', ']') } else { ('{', '}') }
}

fn write_key(key: Option<&str>, out: &mut String) {
    if let Some(key) = key {
        out.extend([key, ": "]);
    }
}

fn new_line(depth: usize, out: &mut String) {
    out.push('\n');
    out.extend(std::iter::repeat_n("  ", depth));
}

fn last_line_width(out: &str) -> usize {
    out[out.rfind('\n').map_or(0, |newline| newline + 1)..].chars().count()
}
