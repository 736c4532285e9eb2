//! A diagram as a picture that stands alone.

use std::fmt::Write;

use super::layout::{height, shown};
use crate::api::{Card, Diagram, RouteSpec};
use crate::model::layout::{CARD_WIDTH, HEADER_HEIGHT, ROW_HEIGHT};

const MARGIN: i32 = 130;
const LOOP: i32 = 70;
const STYLE: &str = "text{font:13px Inter,system-ui,sans-serif;fill:#26221c}.title{font-weight:600}\
    .type{font-size:11px;fill:#756d61;text-anchor:end}.box{fill:#fff;stroke:#d8d2c7}.key{fill:#faf4ea}\
    .link{fill:none;stroke:#b45309;stroke-width:1.5}\
    .name{font-size:11px;fill:#92400e;text-anchor:middle;stroke:#fff;stroke-width:4;paint-order:stroke}";

pub(crate) fn draw(diagram: &Diagram) -> String {
    let cards = &diagram.cards;
    let extent = |of: &dyn Fn(&Card) -> [i32; 2], margin| {
        let low = cards.iter().map(|card| of(card)[0]).min().unwrap_or(0) - margin;
        (low, cards.iter().map(|card| of(card)[1]).max().unwrap_or(0) + margin - low)
    };
    let (left, width) = extent(&|card| [card.position.x, card.position.x + CARD_WIDTH], MARGIN);
    let (top, tall) = extent(&|card| [card.position.y, card.position.y + height(card)], 24);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{left} {top} {width} {tall}\" width=\"{width}\" height=\"{tall}\">\n\
         <title>{}</title>\n<style>{STYLE}</style>\n\
         <rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{tall}\" fill=\"#fdfcfa\"/>\n",
        escape(&diagram.library, usize::MAX)
    );
    let (mut names, mut taken) = (String::new(), Vec::new());
    for relationship in &diagram.relationships {
        let RouteSpec::Link { link } = &relationship.spec.route else { continue };
        let card = |name: &str| cards.iter().find(|card| card.id == name);
        let (Some(from), Some(to)) = (card(&link.from), card(&link.to)) else { continue };
        for (index, pair) in link.keys.iter().enumerate() {
            let (path, (x, mut y)) = curve(end(from, &pair.from), end(to, &pair.to));
            _ = writeln!(svg, "<path class=\"link\" d=\"{path}\"/>");
            if index == 0 {
                while taken
                    .iter()
                    .any(|&(at_x, at_y)| x.abs_diff(at_x) < 130 && y.abs_diff(at_y) < 14)
                {
                    y += 14;
                }
                taken.push((x, y));
                let badge = match from.position.x > to.position.x {
                    true => relationship.badge.chars().rev().collect(),
                    false => relationship.badge.clone(),
                };
                let name = escape(&format!("{} {badge}", relationship.spec.name), usize::MAX);
                _ = writeln!(names, "<text class=\"name\" x=\"{x}\" y=\"{}\">{name}</text>", y - 4);
            }
        }
    }
    cards.iter().for_each(|card| draw_card(&mut svg, card));
    svg + &names + "</svg>\n"
}

fn draw_card(svg: &mut String, card: &Card) {
    let (x, y, rows) = (card.position.x, card.position.y, shown(card));
    _ = writeln!(svg, "<g transform=\"translate({x} {y})\">");
    _ = writeln!(
        svg,
        "<rect class=\"box\" width=\"{CARD_WIDTH}\" height=\"{}\" rx=\"8\"/>",
        height(card)
    );
    _ = writeln!(svg, "<path class=\"box\" d=\"M0 {HEADER_HEIGHT}H{CARD_WIDTH}\"/>");
    _ = writeln!(svg, "<text class=\"title\" x=\"10\" y=\"22\">{}</text>", escape(&card.title, 26));
    let mut top = HEADER_HEIGHT;
    for column in &rows {
        if column.join_key {
            _ = writeln!(
                svg,
                "<rect class=\"key\" x=\"1\" y=\"{top}\" width=\"{}\" height=\"{ROW_HEIGHT}\"/>",
                CARD_WIDTH - 2
            );
        }
        let name = escape(&column.name, 29_usize.saturating_sub(column.short_type.len()).max(12));
        let (baseline, right, data_type) =
            (top + 17, CARD_WIDTH - 10, escape(&column.short_type, 16));
        _ = writeln!(
            svg,
            "<text x=\"10\" y=\"{baseline}\">{name}</text><text class=\"type\" x=\"{right}\" y=\"{baseline}\">{data_type}</text>"
        );
        top += ROW_HEIGHT;
    }
    if let hidden @ 1.. = card.columns.len() - rows.len() {
        _ = writeln!(
            svg,
            "<text class=\"type\" x=\"{}\" y=\"{}\">{hidden} more</text>",
            CARD_WIDTH - 10,
            top + 17
        );
    }
    svg.push_str("</g>\n");
}

/// The left side of a card, at the height of one of its columns.
fn end(card: &Card, column: &str) -> (i32, i32) {
    let above = shown(card).into_iter().take_while(|row| row.name != column).map(|_| ROW_HEIGHT);
    (card.position.x, card.position.y + HEADER_HEIGHT + above.sum::<i32>() + ROW_HEIGHT / 2)
}

/// A path between facing sides, or around the right side, and its middle.
fn curve(one: (i32, i32), other: (i32, i32)) -> (String, (i32, i32)) {
    let ((left, y1), (right, y2)) = (one.min(other), one.max(other));
    let x1 = left + CARD_WIDTH;
    let (x2, bend) = match right >= x1 {
        true => (right, (x1 + right) / 2),
        false => (right + CARD_WIDTH, right + CARD_WIDTH + LOOP),
    };
    (
        format!("M{x1} {y1}C{bend} {y1} {bend} {y2} {x2} {y2}"),
        ((x1 + 6 * bend + x2) / 8, (y1 + y2) / 2),
    )
}

/// At most `longest` characters of a name, as XML text.
fn escape(text: &str, longest: usize) -> String {
    let escaped = text.chars().take(longest).map(|c| match c {
        '&' | '<' | '>' => format!("&#{};", u32::from(c)),
        '\u{fffe}' | '\u{ffff}' => ' '.to_string(),
        control if control.is_control() => ' '.to_string(),
        plain => plain.to_string(),
    });
    escaped.chain(text.chars().nth(longest).map(|_| "…".to_owned())).collect()
}
