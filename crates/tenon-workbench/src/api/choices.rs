//! The definition's small enums, in a form that the bindings can describe.

use tenon_core::definition as core;

macro_rules! mirror {
    ($($name:ident { $($variant:ident),* })*) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize, specta::Type)]
        #[serde(rename_all = "snake_case")]
        pub enum $name { $($variant),* }

        impl From<core::$name> for $name {
            fn from(choice: core::$name) -> Self {
                match choice { $(core::$name::$variant => Self::$variant),* }
            }
        }

        impl From<$name> for core::$name {
            fn from(choice: $name) -> Self {
                match choice { $($name::$variant => Self::$variant),* }
            }
        }
    )*};
}

mirror! {
    JoinKind { Inner, Left, Right, Full, Cross }
    Strictness { Any, Semi, Anti, Asof }
    Cardinality { OneToOne, ManyToOne, OneToMany, ManyToMany }
    Direction { Asc, Desc }
    NullsOrder { First, Last }
    SetOp { UnionAll, UnionDistinct, IntersectAll, IntersectDistinct, ExceptAll, ExceptDistinct }
    Unmatched { Null, Default }
}

impl From<tenon_core::Severity> for super::Severity {
    fn from(severity: tenon_core::Severity) -> Self {
        match severity {
            tenon_core::Severity::Note => Self::Note,
            tenon_core::Severity::Warning => Self::Warning,
            tenon_core::Severity::Error => Self::Error,
        }
    }
}
