//! Names for items, functions, bodies and places that hold no offset, and so survive edits elsewhere in a file.

use crate::db::{File, Name};

/// A file, or the `module tests:` block in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Module {
    pub file: File,
    pub tests: bool,
}

/// A declaration at the top of a module. Adding another does not renumber it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId {
    pub module: Module,
    pub name: Name,
    /// How many earlier items have this name. Only the standard library may overload.
    pub repeat: u16,
}

/// A function, or a method where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FnId {
    /// The function itself, or the type or trait that declares the method.
    pub item: ItemId,
    /// The method's name, and how many earlier methods have it.
    pub method: Option<(Name, u16)>,
}

impl FnId {
    pub fn name(self) -> Name {
        self.method.map_or(self.item.name, |(name, _)| name)
    }
}

/// A piece of code that is checked on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BodyId {
    Function(FnId),
    /// The default of the parameter at this index of [`Function::params`](super::Function::params).
    ParamDefault(FnId, u16),
    /// The default of the field at this index among those that the type itself declares.
    FieldDefault(ItemId, u16),
    /// The value of a const or static.
    Initializer(ItemId),
    /// An argument of a function's decorator, by the index of each.
    DecoratorArg(FnId, u16, u16),
}

impl BodyId {
    pub fn item(self) -> ItemId {
        match self {
            Self::Function(function) | Self::ParamDefault(function, _) | Self::DecoratorArg(function, ..) => {
                function.item
            }
            Self::FieldDefault(item, _) | Self::Initializer(item) => item,
        }
    }
}

/// A piece of syntax, numbered within its [`Owner`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Spot(pub u32);

impl Spot {
    /// The bits that number a spot. No file is large enough to need more.
    const WHOLE_BITS: u32 = 26;

    /// A spot with the same range, for one of several things that the checker makes of one piece of syntax.
    pub fn part(self, index: usize) -> Self {
        Self(self.0.wrapping_add((index as u32 + 1) << Self::WHOLE_BITS))
    }

    /// The index of the spot's range among its owner's.
    pub(super) fn index(self) -> usize {
        self.0 as usize % (1 << Self::WHOLE_BITS)
    }
}

/// What numbers a [`Spot`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    /// All the imports of a module.
    Imports(Module),
    /// An item and its members, without their bodies.
    Item(ItemId),
    Body(BodyId),
}

impl Owner {
    pub fn module(self) -> Module {
        match self {
            Self::Imports(module) => module,
            Self::Item(item) => item.module,
            Self::Body(body) => body.item().module,
        }
    }
}

/// A place in the source. [`span`](super::span) gives its range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Loc {
    pub owner: Owner,
    pub spot: Spot,
}

/// A name as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ident {
    pub name: Name,
    pub spot: Spot,
}
