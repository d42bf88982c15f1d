//! The small values that the sections of a case file are made of.

use std::{borrow::Cow, fmt, marker::PhantomData, ops::Deref};

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{
    Error,
    case::{Formula, Tolerance, text::parse_number},
};

/// A value, and where the user wrote it.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(rename = "$At")]
pub struct At<T> {
    pub place: String,
    pub value: T,
}

impl<T> At<T> {
    pub fn error(&self, cause: impl fmt::Display) -> Error {
        Error::input(format!("{}: {cause}", self.place))
    }
}

impl<T> Deref for At<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Serialize> Serialize for At<T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(out)
    }
}

/// Gives a type a schema that is written out wherever the type is used.
macro_rules! inline_schema {
    ($type:ty $(where $($parameter:ident),+)?, |$generator:pat_param| $schema:expr) => {
        impl $(<$($parameter: JsonSchema),+>)? JsonSchema for $type {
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

inline_schema!(At<T> where T, |generator| generator.subschema_for::<T>());

/// A single value, or a longer form that is a list or a map.
#[derive(Debug, Clone, Deserialize)]
#[serde(rename = "$Either")]
pub enum Either<S, L> {
    Short(S),
    Long(L),
}

impl<T> Either<T, Vec<T>> {
    pub fn as_slice(&self) -> &[T] {
        match self {
            Self::Short(one) => std::slice::from_ref(one),
            Self::Long(all) => all,
        }
    }
}

impl<S: Serialize, L: Serialize> Serialize for Either<S, L> {
    fn serialize<O: Serializer>(&self, out: O) -> Result<O::Ok, O::Error> {
        match self {
            Self::Short(short) => short.serialize(out),
            Self::Long(long) => long.serialize(out),
        }
    }
}

inline_schema!(Either<S, L> where S, L, |generator| {
    json_schema!({"anyOf": [generator.subschema_for::<S>(), generator.subschema_for::<L>()]})
});

/// A map whose keys are the user's names, in the order of the file.
#[derive(Debug, Clone)]
pub struct Named<T>(pub Vec<(String, At<T>)>);

impl<T> Named<T> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Default for Named<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        struct InOrder<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> de::Visitor<'de> for InOrder<T> {
            type Value = Named<T>;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a map of names")
            }

            fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Named<T>, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Named)
            }
        }
        source.deserialize_map(InOrder(PhantomData))
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

inline_schema!(Named<T> where T, |generator| {
    json_schema!({"type": "object", "additionalProperties": generator.subschema_for::<T>()})
});

/// A point or a vector; its length is checked once the mesh's dimension is known.
pub type Point = At<Vec<f64>>;
pub type Formulas = At<Vec<Formula>>;

/// Defines a number that is refused outside a range.
macro_rules! bounded {
    ($name:ident($inner:ty), $range:pat, $wanted:literal, $schema:tt) => {
        #[derive(Debug, Clone, Copy, Default, Serialize)]
        pub struct $name(pub $inner);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
                match <$inner>::deserialize(source)? {
                    number @ $range => Ok(Self(number)),
                    number => Err(de::Error::custom(format!("{number:?} is out of range; give {}", $wanted))),
                }
            }
        }

        impl From<$inner> for $name {
            fn from(number: $inner) -> Self {
                Self(number)
            }
        }

        impl From<$name> for $inner {
            fn from(number: $name) -> Self {
                number.0
            }
        }

        inline_schema!($name, |_| json_schema!($schema));
    };
}

bounded!(Positive(f64), f64::MIN_POSITIVE.., "a positive number", {"type": "number", "exclusiveMinimum": 0});
bounded!(NotNegative(f64), 0.0.., "zero or a positive number", {"type": "number", "minimum": 0});
bounded!(Fraction(f64), 0.0..=1.0, "a number from 0 to 1", {"type": "number", "minimum": 0, "maximum": 1});
bounded!(Count(usize), 1.., "a whole number of at least 1", {"type": "integer", "minimum": 1});

/// The default of a factor.
pub fn one() -> Positive {
    Positive(1.0)
}

impl<'de> Deserialize<'de> for Formula {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let text = At::<String>::deserialize(source)?;
        Self::parse(&text, &text.place).map_err(de::Error::custom)
    }
}

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match parse_number(self.text()) {
            Ok(number) => out.serialize_f64(number),
            Err(_) => out.serialize_str(self.text()),
        }
    }
}

inline_schema!(Formula, |_| json_schema!({"type": ["string", "number"]}));

/// A name, which may also be written as a number.
#[derive(Debug, Clone, Deserialize, Serialize)]
pub struct Label(pub String);

inline_schema!(Label, |_| json_schema!({"type": ["string", "number"]}));

/// The value of a PETSc option; nothing for a flag.
#[derive(Debug, Clone, Deserialize)]
pub struct OptionValue(pub Option<String>);

impl Serialize for OptionValue {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(self.0.as_deref().unwrap_or_default())
    }
}

inline_schema!(OptionValue, |_| json_schema!({"type": ["string", "number", "boolean", "null"]}));

/// A fixed mobility, or none for the word `adaptive`.
#[derive(Debug, Clone, Copy)]
pub struct Mobility(Option<f64>);

impl From<Option<f64>> for Mobility {
    fn from(fixed: Option<f64>) -> Self {
        Self(fixed)
    }
}

impl From<Mobility> for Option<f64> {
    fn from(mobility: Mobility) -> Self {
        mobility.0
    }
}

impl<'de> Deserialize<'de> for Mobility {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let text = String::deserialize(source)?;
        if text.trim().eq_ignore_ascii_case("adaptive") {
            return Ok(Self(None));
        }
        match parse_number(&text) {
            Ok(fixed @ 0.0..) => Ok(Self(Some(fixed))),
            Ok(_) => Err(de::Error::custom("a mobility cannot be negative; give a positive one, or `adaptive`")),
            Err(cause) => Err(de::Error::custom(format!("{cause}, or write `adaptive`"))),
        }
    }
}

impl Serialize for Mobility {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Some(fixed) => out.serialize_f64(fixed),
            None => out.serialize_str("adaptive"),
        }
    }
}

inline_schema!(Mobility, |_| json_schema!({"anyOf": [{"type": "number", "minimum": 0}, {"const": "adaptive"}]}));

impl<'de> Deserialize<'de> for Tolerance {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let text = String::deserialize(source)?;
        let percent = text.trim().strip_suffix('%');
        match parse_number(percent.unwrap_or(&text)).map_err(de::Error::custom)? {
            ..0.0 => Err(de::Error::custom("a tolerance cannot be negative; remove the sign")),
            size if percent.is_some() => Ok(Self::Percent(size)),
            size => Ok(Self::Absolute(size)),
        }
    }
}

impl Serialize for Tolerance {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Absolute(size) => out.serialize_f64(size),
            Self::Percent(size) => out.serialize_str(&format!("{size}%")),
        }
    }
}

inline_schema!(Tolerance, |_| {
    json_schema!({"anyOf": [{"type": "number", "minimum": 0}, {"type": "string", "pattern": "%$"}]})
});
