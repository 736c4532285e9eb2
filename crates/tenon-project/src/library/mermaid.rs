//! A library as a Mermaid diagram.

use std::fmt::Write;

use tenon_core::definition::Cardinality;
use tenon_core::relationship::Route;

use crate::error::Result;
use crate::project::Project;

#[doc(hidden)]
impl Project {
    /// A library as a Mermaid `erDiagram`: a line for each link, labelled with its name and keys.
    /// Chains add no line of their own, so they are listed as comments.
    pub fn mermaid(&self, library: &str) -> Result<String> {
        let mut diagram = "erDiagram\n".to_owned();
        for relationship in &self.library(library)?.relationships {
            let name = &relationship.name;
            _ = match &relationship.route {
                Route::Link(link) => {
                    let keys = link.on.iter().map(|pair| format!("{} = {}", pair.from, pair.to));
                    let label = format!("{name} ({})", keys.collect::<Vec<_>>().join(", "));
                    let [from, to, label] = [&link.from, &link.to, &label].map(|text| escape(text));
                    let line = line(link.cardinality);
                    writeln!(diagram, "    \"{from}\" {line} \"{to}\" : \"{label}\"")
                }
                Route::Chain(steps) => {
                    writeln!(diagram, "    %% {}: {}", escape(name), escape(&steps.join(", ")))
                }
                _ => writeln!(diagram, "    %% {}", escape(name)),
            };
        }
        Ok(diagram)
    }
}

/// Nothing promises that a row has a match, so every end starts at zero.
fn line(cardinality: Option<Cardinality>) -> &'static str {
    match cardinality {
        Some(Cardinality::OneToOne) => "|o--o|",
        Some(Cardinality::ManyToOne) => "}o--o|",
        Some(Cardinality::OneToMany) => "|o--o{",
        Some(Cardinality::ManyToMany) => "}o--o{",
        None => "}o..o{",
    }
}

/// Mermaid reads `#34;` as the character with that number, and the rest as Markdown and HTML.
fn escape(text: &str) -> String {
    let escape = |c: char| match c.is_alphanumeric() || " _-.,=()".contains(c) {
        true => c.to_string(),
        false => format!("#{};", u32::from(c)),
    };
    text.chars().map(escape).collect()
}
