//! Stable names for kinds of diagnostic.

/// A kebab-case name that scripts may match on, with its line in the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code {
    pub name: &'static str,
    pub meaning: &'static str,
}

/// Declares the codes of one module, and lists them as `CODES`, from which the reference page is checked.
macro_rules! codes {
    ($($constant:ident = $name:literal: $meaning:literal,)*) => {
        $(pub const $constant: $crate::diagnostics::Code = $crate::diagnostics::Code { name: $name, meaning: $meaning };)*
        #[cfg(test)]
        pub const CODES: &[$crate::diagnostics::Code] = &[$($constant),*];
    };
}
pub(crate) use codes;
