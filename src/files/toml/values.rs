//! The kinds of value that TOML files share. Each checks itself as it is read, so its error has a
//! place.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserialize, Deserializer, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, Range};

/// The newest version of scene, binding and replay files.
const FORMAT_VERSION: u32 = 1;

/// Implements [`JsonSchema`] with a schema that is written in place wherever the type is used.
macro_rules! inline_schema {
    ([$($generics:tt)*] $type:ty, |$generator:pat_param| $schema:expr) => {
        impl<$($generics)*> JsonSchema for $type {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> Cow<'static, str> {
                std::any::type_name::<Self>().into()
            }

            fn json_schema($generator: &mut SchemaGenerator) -> Schema {
                $schema
            }
        }
    };
}

/// Defines a number that is refused unless `$valid` holds for it.
macro_rules! checked_number {
    ($name:ident($type:ty), $valid:expr, $expected:literal, $schema:tt) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        pub(crate) struct $name(pub $type);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                struct NumberVisitor;
                impl Visitor<'_> for NumberVisitor {
                    type Value = $name;

                    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                        f.write_str($expected)
                    }

                    fn visit_i64<E: de::Error>(self, number: i64) -> Result<$name, E> {
                        self.visit_f64(number as f64)
                    }

                    fn visit_f64<E: de::Error>(self, number: f64) -> Result<$name, E> {
                        if !$valid(number as $type) {
                            let message = format!("found {number}, expected {}", $expected);
                            return Err(E::custom(message));
                        }
                        Ok($name(number as $type))
                    }
                }
                deserializer.deserialize_any(NumberVisitor)
            }
        }

        inline_schema!([] $name, |_| json_schema!($schema));
    };
}
checked_number!(
    Positive(f32),
    |x: f32| x > 0.0,
    "a number above 0",
    { "type": "number", "exclusiveMinimum": 0 }
);
checked_number!(
    NonNegative(f32),
    |x: f32| x >= 0.0,
    "a number that is not negative",
    { "type": "number", "minimum": 0 }
);
checked_number!(
    Fraction(f32),
    |x: f32| (0.0..=1.0).contains(&x),
    "a number from 0 to 1",
    { "type": "number", "minimum": 0, "maximum": 1 }
);

/// The version of a file's format. A newer one than this program knows is refused.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Version;

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct NumberVisitor;
        impl Visitor<'_> for NumberVisitor {
            type Value = Version;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "a version, such as {FORMAT_VERSION}")
            }

            fn visit_i64<E: de::Error>(self, version: i64) -> Result<Version, E> {
                if version < 1 {
                    return Err(E::custom(format!(
                        "there is no version {version}; the first is 1"
                    )));
                }
                if version > FORMAT_VERSION.into() {
                    return Err(E::custom(format!(
                        "this file is version {version}, which is newer than this Veduta reads \
                         (up to {FORMAT_VERSION}); upgrade Veduta"
                    )));
                }
                Ok(Version)
            }
        }
        deserializer.deserialize_any(NumberVisitor)
    }
}
inline_schema!([] Version, |_| {
    json_schema!({ "type": "integer", "minimum": 1, "maximum": FORMAT_VERSION })
});

/// A value with its place.
#[derive(Clone, Debug)]
pub(crate) struct At<T> {
    pub value: T,
    span: Range<usize>,
}

impl<T> At<T> {
    pub fn new(value: T, span: Range<usize>) -> Self {
        Self { value, span }
    }

    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl<T> Deref for At<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for At<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let spanned = toml::Spanned::<T>::deserialize(deserializer)?;
        let span = spanned.span();
        Ok(Self::new(spanned.into_inner(), span))
    }
}
inline_schema!([T: JsonSchema] At<T>, |generator| generator.subschema_for::<T>());

/// An array of exactly `N` numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Numbers<const N: usize, T = f32>(pub [T; N]);

impl<'de, const N: usize, T: Deserialize<'de> + Copy + Default> Deserialize<'de> for Numbers<N, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct ArrayVisitor<const N: usize, T>(PhantomData<T>);
        impl<'de, const N: usize, T: Deserialize<'de> + Copy + Default> Visitor<'de>
            for ArrayVisitor<N, T>
        {
            type Value = Numbers<N, T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "an array of {N} numbers")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
                let mut numbers = [T::default(); N];
                let mut count = 0;
                // Any that are too many are still read, so that the message can count them.
                while let Some(number) = items.next_element()? {
                    if count < N {
                        numbers[count] = number;
                    }
                    count += 1;
                }
                if count == N {
                    return Ok(Numbers(numbers));
                }
                let mut message = format!("found {count} numbers, expected {N}");
                if count > N {
                    message += "; a decimal comma would do this: write 1.5, not 1,5";
                }
                Err(de::Error::custom(message))
            }
        }
        deserializer.deserialize_any(ArrayVisitor(PhantomData))
    }
}
inline_schema!([const N: usize, T: JsonSchema] Numbers<N, T>, |generator| {
    json_schema!({ "type": "array", "items": generator.subschema_for::<T>(), "minItems": N, "maxItems": N })
});

/// Defines an enum that is read as its first variant from a single value, and as its second from an
/// array or a table. serde's untagged enums would do that too, but lose the place and the cause of
/// an error.
macro_rules! short_or_long {
    ($(#[$attribute:meta])* $name:ident { $short:ident, $long:ident }, $expected:literal) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum $name<A, B> {
            $short(A),
            $long(B),
        }

        impl<'de, A: Deserialize<'de>, B: Deserialize<'de>> Deserialize<'de> for $name<A, B> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                struct EitherVisitor<A, B>(PhantomData<(A, B)>);
                impl<'de, A: Deserialize<'de>, B: Deserialize<'de>> Visitor<'de> for EitherVisitor<A, B> {
                    type Value = $name<A, B>;

                    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                        f.write_str($expected)
                    }

                    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
                        A::deserialize(text.into_deserializer()).map($name::$short)
                    }

                    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self::Value, E> {
                        A::deserialize(number.into_deserializer()).map($name::$short)
                    }

                    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Self::Value, E> {
                        A::deserialize(number.into_deserializer()).map($name::$short)
                    }

                    fn visit_seq<S: SeqAccess<'de>>(self, items: S) -> Result<Self::Value, S::Error> {
                        B::deserialize(SeqAccessDeserializer::new(items)).map($name::$long)
                    }

                    fn visit_map<M: MapAccess<'de>>(self, table: M) -> Result<Self::Value, M::Error> {
                        B::deserialize(MapAccessDeserializer::new(table)).map($name::$long)
                    }
                }
                deserializer.deserialize_any(EitherVisitor(PhantomData))
            }
        }

        inline_schema!([A: JsonSchema, B: JsonSchema] $name<A, B>, |generator| {
            json_schema!({ "anyOf": [generator.subschema_for::<A>(), generator.subschema_for::<B>()] })
        });
    };
}
short_or_long!(
    /// A name, or a table that spells the thing out.
    NameOr { Name, Table }, "a name or a table"
);
short_or_long!(
    /// One value, or an array.
    OneOr { One, Many }, "one value or an array"
);

/// `true` or `false`, or a number that says how much.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SwitchOr<T> {
    Switch(bool),
    Number(T),
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for SwitchOr<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct SwitchVisitor<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for SwitchVisitor<T> {
            type Value = SwitchOr<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("true, false or a number")
            }

            fn visit_bool<E: de::Error>(self, is_on: bool) -> Result<Self::Value, E> {
                Ok(SwitchOr::Switch(is_on))
            }

            fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self::Value, E> {
                self.visit_f64(number as f64)
            }

            fn visit_f64<E: de::Error>(self, number: f64) -> Result<Self::Value, E> {
                T::deserialize(number.into_deserializer()).map(SwitchOr::Number)
            }
        }
        deserializer.deserialize_any(SwitchVisitor(PhantomData))
    }
}

inline_schema!([T: JsonSchema] SwitchOr<T>, |generator| {
    json_schema!({ "anyOf": [{ "type": "boolean" }, generator.subschema_for::<T>()] })
});

impl<const N: usize> OneOr<f32, Numbers<N>> {
    /// One number stands for all of them.
    pub fn spread(self) -> [f32; N] {
        match self {
            Self::One(number) => [number; N],
            Self::Many(numbers) => numbers.0,
        }
    }
}
