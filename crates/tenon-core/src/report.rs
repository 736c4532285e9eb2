//! Collects diagnostics while a definition is compiled, and stops work that would run away.

use crate::diagnostic::{Change, Code, Diagnostic, Severity};
use crate::limits::{MAX_DEPTH, MAX_EXPANDED_BYTES, MAX_SOURCES};
use crate::path::{NodeId, NodePath, Nodes};
use crate::syntax::{Place, SyntaxError};

const MAX_DIAGNOSTICS: usize = 100;

/// What one node of a tree counts toward [`MAX_EXPANDED_BYTES`].
pub(crate) const NODE_BYTES: usize = 8;

#[derive(Default)]
pub(crate) struct Report {
    pub nodes: Nodes,
    found: Vec<(NodeId, Diagnostic)>,
    spent: usize,
    has_given_up: bool,
}

impl Report {
    pub(crate) fn error(
        &mut self,
        code: Code,
        place: impl Into<Place>,
        message: impl Into<String>,
    ) -> &mut Diagnostic {
        let place = place.into();
        let mut diagnostic = Diagnostic::error(code, NodePath::default(), message);
        diagnostic.span = Some(place.span()).filter(|span| span.end > 0);
        self.has_given_up |= self.found.len() >= MAX_DIAGNOSTICS;
        self.found.truncate(MAX_DIAGNOSTICS);
        &mut self.found.push_mut((place.node, diagnostic)).1
    }

    /// Unlike errors, warnings and notes past the limit are only dropped.
    pub(crate) fn add(
        &mut self,
        severity: Severity,
        code: Code,
        place: impl Into<Place>,
        message: impl Into<String>,
    ) -> Option<&mut Diagnostic> {
        let has_room = severity == Severity::Error || self.found.len() < MAX_DIAGNOSTICS / 2;
        let diagnostic = has_room.then(|| self.error(code, place, message))?;
        diagnostic.severity = severity;
        Some(diagnostic)
    }

    /// Adds a warning or a note with its fix.
    pub(crate) fn advise(
        &mut self,
        severity: Severity,
        code: Code,
        place: impl Into<Place>,
        message: impl Into<String>,
        label: impl Into<String>,
        change: Change,
    ) {
        if let Some(diagnostic) = self.add(severity, code, place, message) {
            diagnostic.fixed_by(label, change);
        }
    }

    pub(crate) fn syntax_error(&mut self, node: NodeId, error: SyntaxError) {
        self.error(error.code, node, error.message).span = Some(error.span);
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.found.iter().any(|(_, diagnostic)| diagnostic.is_error())
    }

    /// Whether there is an error after which nothing more is worth reading.
    pub(crate) fn has_given_up(&self) -> bool {
        self.has_given_up
    }

    pub(crate) fn give_up(&mut self, place: impl Into<Place>, message: impl Into<String>) {
        if !self.has_given_up {
            self.error(Code::TooLarge, place, message);
            self.has_given_up = true;
        }
    }

    /// Counts bytes toward the size of the expanded query. `false` means stop.
    pub(crate) fn spend(&mut self, bytes: usize, place: impl Into<Place>) -> bool {
        self.spent += bytes;
        if self.spent > MAX_EXPANDED_BYTES {
            self.give_up(
                place,
                "This query grows past the limit of 4 MiB once its saved queries and names are written out. \
                 Put a part that is used many times in `with`, and read it from there.",
            );
        }
        !self.has_given_up
    }

    pub(crate) fn too_deep(&mut self, place: impl Into<Place>) {
        self.give_up(place, format!("This is nested deeper than {MAX_DEPTH} levels. Split it up."));
    }

    pub(crate) fn too_many_sources(&mut self, place: impl Into<Place>) {
        let message =
            format!("A query may join at most {MAX_SOURCES} sources. Split it into stages.");
        self.give_up(place, message);
    }

    pub(crate) fn finish(self) -> (Nodes, Vec<Diagnostic>) {
        let mut diagnostics = Vec::new();
        for (node, mut diagnostic) in self.found {
            let (path, saved) = self.nodes.locate(node);
            diagnostic.path = path;
            if let Some((name, inside)) = saved {
                diagnostic.message =
                    format!("In saved query `{name}`, at {inside}: {}", diagnostic.message);
                (diagnostic.span, diagnostic.fix) = (None, None);
            }
            if !diagnostics.contains(&diagnostic) {
                diagnostics.push(diagnostic);
            }
        }
        (self.nodes, diagnostics)
    }
}
