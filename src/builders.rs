//! `with_…` methods, for the structs that cannot be written out because they may grow.

/// Each entry is a method, whose argument is named for the field that it sets. `into` converts that first, `some`
/// wraps it for a field that is optional, and `some_into` does both.
macro_rules! builders {
    ($type:ty { $($method:ident($field:ident: $value:ty) $($how:ident)?,)* }) => {
        impl $type {
            $(
                #[doc = concat!("The same, with `", stringify!($field), "` set.")]
                #[must_use]
                pub fn $method(mut self, $field: $value) -> Self {
                    self.$field = $crate::builders::builders!(@value $($how)? $field);
                    self
                }
            )*
        }
    };
    (@value into $value:ident) => { $value.into() };
    (@value some_into $value:ident) => { Some($value.into()) };
    (@value some $value:ident) => { Some($value) };
    (@value $value:ident) => { $value };
}

pub(crate) use builders;
