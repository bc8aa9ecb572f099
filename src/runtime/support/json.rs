//! JSON through serde. It is copied into the programs that use it, as the runtime crate has no dependencies.

use ::serde::Serialize;
use ::serde::de::DeserializeOwned;

#[track_caller]
pub fn stringify<T: Serialize + ?Sized>(value: &T) -> String {
    let Ok(text) = ::serde_json::to_string(value) else {
        incan_rt::fault(format_args!("TypeError: Object of type {} is not JSON serializable", type_name::<T>()))
    };
    text
}

pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    ::serde_json::from_str(text).map_err(|error| format!("JSONDecodeError: {error}"))
}

/// A field that is an `rt::Scanned`, as the text in it.
pub mod scanned {
    use ::serde::{Deserialize, Deserializer, Serializer};
    use incan_rt::Scanned;

    pub fn serialize<S: Serializer>(text: &Scanned, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(text)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Scanned, D::Error> {
        String::deserialize(deserializer).map(Scanned::new)
    }
}

/// The name by which an Incan program knows a type, without its arguments.
fn type_name<T: ?Sized>() -> &'static str {
    let full = std::any::type_name::<T>();
    let path = full.split('<').next().unwrap_or(full);
    match path.rsplit("::").next().unwrap_or(path) {
        _ if full.starts_with('(') => "tuple",
        "HashMap" => "dict",
        "HashSet" => "set",
        "Vec" => "list",
        name => name,
    }
}
