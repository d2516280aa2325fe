//! Lists the types that a request can choose among.

/// An enum with a variant for each of these types, which have a trait in common. In a request,
/// a variant is the name of its type in snake case.
macro_rules! registry {
    ($(#[$doc:meta])* pub enum $name:ident: dyn $common:ident { $($kind:ident),* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Deserialize)]
        #[serde(rename_all = "snake_case")]
        #[allow(missing_docs)]
        pub enum $name {
            $($kind($kind)),*
        }

        impl $name {
            pub(crate) fn get(&self) -> &(dyn $common + Sync) {
                match self {
                    $(Self::$kind(kind) => kind),*
                }
            }
        }

        $(impl From<$kind> for $name {
            fn from(kind: $kind) -> Self {
                Self::$kind(kind)
            }
        })*
    };
}
