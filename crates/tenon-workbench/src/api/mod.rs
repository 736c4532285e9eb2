//! What the window sends and receives. `ui/src/bindings.ts` is generated from these types.
//!
//! The window keeps a [`Document`] and never looks inside its text. It sends the document with an
//! [`Edit`] and draws the [`View`] that comes back.
//!
//! A `path` is the address of a part of the definition, such as `query.where.all[1]`. Cards, edges,
//! chips and stretches of SQL that have the same path light each other. Offsets count UTF-16 units.

mod canvas;
mod chart;
mod checkup;
mod choices;
mod connections;
mod data_files;
mod designer;
mod drill;
mod edit;
mod failure;
mod fields;
mod results;
mod serving;
mod session;
mod shelves;
mod tables;
mod view;
mod writes;

pub use self::{
    canvas::*, chart::*, checkup::*, choices::*, connections::*, data_files::*, designer::*,
    drill::*, edit::*, failure::*, fields::*, results::*, serving::*, session::*, shelves::*,
    tables::*, view::*, writes::*,
};

/// Derives what every type that crosses to the window needs.
macro_rules! wire {
    ($($item:item)*) => {$(
        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize, specta::Type)]
        $item
    )*};
}
use wire;
