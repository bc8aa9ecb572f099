//! Incan names as Rust names. Every keyword and every clash with what generated code relies on is settled here.

use sha2::{Digest, Sha256};

use crate::db::{Db, Name};
use crate::hir::{self, BodyId, ItemId, ItemKind, Module, TypeKind};
use crate::types::{self, Def};

const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn", "else", "enum",
    "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod", "move",
    "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// Keywords that have no raw form. The empty name stands for `_`.
const UNQUOTABLE: &[&str] = &["", "Self", "crate", "self", "super"];

/// What generated code names without a path.
const PRELUDE: &[&str] = &[
    "Box",
    "Clone",
    "Copy",
    "Default",
    "Eq",
    "Err",
    "Fn",
    "FnMut",
    "FnOnce",
    "From",
    "HashMap",
    "HashSet",
    "Into",
    "IntoIterator",
    "Iterator",
    "None",
    "Ok",
    "Option",
    "Ord",
    "PartialEq",
    "PartialOrd",
    "Result",
    "Send",
    "Sized",
    "Some",
    "String",
    "Sync",
    "ToOwned",
    "ToString",
    "TryFrom",
    "Vec",
    "bool",
    "char",
    "core",
    "drop",
    "f32",
    "f64",
    "i128",
    "i16",
    "i32",
    "i64",
    "i8",
    "incan_rt",
    "isize",
    "rt",
    "std",
    "str",
    "u128",
    "u16",
    "u32",
    "u64",
    "u8",
    "usize",
];

/// Methods that a type gets from Rust's prelude or from the emitter, and that could win over the user's or lose to it.
const TAKEN_METHODS: &[&str] = &[
    "as_mut",
    "as_ref",
    "clamp",
    "clone",
    "clone_from",
    "clone_into",
    "cmp",
    "default",
    "eq",
    "from_variant_value",
    "ge",
    "gt",
    "into",
    "into_iter",
    "le",
    "lt",
    "max",
    "min",
    "ne",
    "partial_cmp",
    "to_owned",
    "to_string",
    "try_into",
    "variant_name",
    "variant_value",
];

/// A name that Rust code declares.
pub fn foreign(name: &str) -> String {
    if KEYWORDS.contains(&name) { format!("r#{name}") } else { name.to_owned() }
}

/// A field or variant.
pub fn member(name: &str) -> String {
    if name.starts_with(|it: char| it.is_ascii_digit()) { name.to_owned() } else { escape(name, &[]) }
}

/// A function, type, type parameter or variable.
pub fn plain(name: &str) -> String {
    escape(name, PRELUDE)
}

/// Adds `_` to a name that is taken, and also to that name with any number of `_` after it, so that no two meet.
/// Made-up names have `__` in the middle, so those are all taken.
fn escape(name: &str, taken: &[&str]) -> String {
    let stem = name.trim_end_matches('_');
    let is_taken = UNQUOTABLE.contains(&stem) || taken.contains(&stem) || stem.trim_start_matches('_').contains("__");
    if is_taken { format!("{name}_") } else { foreign(name) }
}

pub fn method(db: &dyn Db, def: Def) -> String {
    let name = def.function.name();
    let shadowed = def.owner.filter(|&owner| !types::is_trait(db, owner)).and_then(|owner| {
        // An overridden method stands beside its override, under the name of the type that it came from.
        types::adt(db, owner).shadowed.iter().position(|&it| it == def)
    });
    match shadowed {
        Some(index) => format!("{name}__of_{}{index}", def.function.item.name),
        None => escape(&name, TAKEN_METHODS),
    }
}

/// A hidden method of a trait whose values dispatch at run time.
pub fn object_method(db: &dyn Db, name: &str, id: ItemId) -> String {
    format!("{}__as_{}", name.trim_end_matches('_'), item(db, id).trim_start_matches("r#"))
}

/// An item's name in its module. Consts and statics are in capitals, where no binding in a pattern can meet them.
pub fn item(db: &dyn Db, id: ItemId) -> String {
    match &hir::item(db, id).kind {
        ItemKind::Const { .. } | ItemKind::Static { .. } => {}
        // No variable may have the name of a tuple struct.
        ItemKind::Type(decl) if matches!(decl.kind, TypeKind::Newtype(_)) && !id.name.contains(char::is_uppercase) => {
            return format!("Newtype__{}_t", id.name);
        }
        _ => return plain(&id.name),
    }
    let upper = id.name.to_ascii_uppercase();
    if upper == id.name.as_str() {
        return plain(&upper);
    }
    let alike = |it: &&ItemId| it.name.eq_ignore_ascii_case(&upper);
    let namesakes: Vec<&ItemId> = hir::items(db, id.module).iter().filter(alike).collect();
    match namesakes.iter().position(|&&it| it == id) {
        Some(index) if namesakes.len() > 1 => format!("{upper}__{index}"),
        _ => plain(&upper),
    }
}

/// The names of all of a module's items.
#[salsa::tracked]
pub fn items(db: &dyn Db, file: crate::db::File, tests: bool) -> rustc_hash::FxHashSet<String> {
    hir::items(db, Module { file, tests }).iter().map(|&id| item(db, id)).collect()
}

/// The function that computes a body other than a function's own.
pub fn body(db: &dyn Db, body: BodyId) -> String {
    let function = |id: hir::FnId| match id.method {
        Some((name, _)) => format!("{}_{name}", id.item.name),
        None => id.item.name.to_string(),
    };
    match body {
        BodyId::Function(id) => item(db, id.item),
        BodyId::ParamDefault(id, index) => format!("{}__default{index}", function(id)),
        BodyId::FieldDefault(id, index) => format!("{}__field{index}", id.name),
        BodyId::Initializer(id) => format!("{}__initial", id.name),
        BodyId::DecoratorArg(id, decorator, index) => format!("{}__decorator{decorator}_{index}", function(id)),
    }
}

/// The path to something that the module `home` declares, as the code of `from` writes it.
pub fn path(db: &dyn Db, from: Option<Module>, home: Module, name: &str) -> String {
    if from == Some(home) { name.to_owned() } else { format!("crate::{}::{name}", module(db, home)) }
}

pub fn item_path(db: &dyn Db, from: Option<Module>, id: ItemId) -> String {
    if hir::is_std(db, id.module.file) {
        return format!("crate::{STD_TRAITS}::{}", item(db, id));
    }
    path(db, from, id.module, &item(db, id))
}

pub fn rust_path(path: &[Name]) -> String {
    path.iter().map(|segment| format!("::{}", foreign(segment))).collect()
}

/// The module that holds the standard traits which a program uses.
pub const STD_TRAITS: &str = "std_traits";

/// Modules are not nested: `shop/cart.incn` is `shop__cart`. A hash sets apart the paths for which that would lose
/// something, so that a module's name depends on no other file.
pub fn module(db: &dyn Db, module: Module) -> String {
    let name = file_module(db, module.file);
    if module.tests { format!("{name}__tests") } else { name.to_owned() }
}

#[salsa::tracked(returns(deref))]
fn file_module(db: &dyn Db, file: crate::db::File) -> String {
    let (path, base) = (file.path(db), db.project().source_root(db));
    let shared = path.components().zip(base.components()).take_while(|(a, b)| a == b).count();
    let ups = std::iter::repeat_n("..", base.components().count() - shared);
    let parts: Vec<&str> = ups.chain(path.components().skip(shared).map(|part| part.as_str())).collect();
    let relative = parts.join("/");

    let stem = relative.strip_suffix(".incn").unwrap_or(&relative);
    let is_word = |part: &str| part.starts_with(|it: char| it.is_ascii_lowercase()) && !part.ends_with('_');
    let is_plain = stem.bytes().all(|it| matches!(it, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'/'))
        && stem.split('/').all(is_word)
        && !stem.contains("__")
        && !stem.ends_with("/tests");
    if !is_plain {
        let words = stem.split(|it: char| !it.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let hash = Sha256::digest(&relative);
        let words: String = words.map(|word| word.to_ascii_lowercase() + "_").collect();
        return format!(
            "m_{}{:02x}{:02x}{:02x}{:02x}",
            &words[..words.len().min(60)],
            hash[0],
            hash[1],
            hash[2],
            hash[3]
        );
    }
    // The root's own modules, the names that Cargo and rustc give a meaning, and those that Windows does.
    const TAKEN: &[&str] = &["main", "lib", "support", "lines", "harness", STD_TRAITS, "aux", "con", "nul", "prn"];
    let name = stem.replace('/', "__");
    let taken = [TAKEN, KEYWORDS, UNQUOTABLE, PRELUDE].iter().any(|names| names.contains(&name.as_str()));
    if taken { name + "_" } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Fixture;

    #[test]
    fn escaped_names_stay_distinct() {
        let escaped = ["Vec", "Vec_", "ref", "self", "_", "a__b", "__len__"].map(plain);
        assert_eq!(escaped, ["Vec_", "Vec__", "r#ref", "self_", "__", "a__b_", "__len__"]);
    }

    #[test]
    fn every_path_has_a_module_name_of_its_own() {
        let paths = [
            "src/a/b.incn",
            "src/a_b.incn",
            "src/a__b.incn",
            "src/A_b.incn",
            "a_b.incn",
            "src/main.incn",
            "src/é.incn",
        ];
        let fixture = Fixture::new(&paths.map(|path| (path, "")));
        let mut names = paths.map(|path| file_module(&fixture.db, fixture.file(path))).to_vec();
        assert_eq!((names[0], names[1], names[5]), ("a__b", "a_b", "main_"));
        names.sort_unstable();
        names.dedup();
        assert_eq!(names.len(), paths.len());
    }
}
