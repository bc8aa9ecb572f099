//! Calls into Rust, where rustc decides what the compiler cannot know.
//!
//! Incan has no `&`, and no crate's signatures are read. Instead each doubtful spot in the generated code is a *site*
//! with a list of *modes*, best meaning first. The driver compiles, [`solve`] moves the sites that rustc blames to their
//! next modes, and the answers go back into the database as an input. In the same way a *probe* makes rustc name the
//! type of a result, so that the checker can treat it as the Incan value that it is. No rule names a crate.

mod blame;
mod complaint;
mod convert;
mod explain;
mod modes;
mod remedy;
pub mod signature;
mod solve;

use std::cell::OnceCell;

pub use complaint::{Complaint, ComplaintSpan};
pub use convert::{Converted, convert};
pub use modes::{Mode, Operand, Role, for_operand, for_result, is_numbers};
pub use solve::{Solver, Verdict};

use crate::db::{Answers, Db, Name};
use crate::hir::Spot;
use crate::types::{self, Def, Instance};

/// A guess in the generated code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    /// The function or type whose [`Answers`] hold the choice.
    pub owner: Name,
    pub spot: Spot,
    pub role: Role,
    pub modes: Vec<Mode>,
    pub mode: Mode,
    /// Whether the value's type is unknown, so that a probe may yet change the modes.
    pub provisional: bool,
    /// Whether the value is a literal, which lives for ever.
    pub is_literal: bool,
}

impl Site {
    pub fn question(&self) -> String {
        format!("{} {:?}", self.spot.0, self.role)
    }
}

/// What rustc has answered about one function or type.
pub struct Guesses<'db> {
    db: &'db dyn Db,
    owner: Box<dyn Fn() -> Name + 'db>,
    // Looked up on first use, so that code without Rust in it does not depend on any answers.
    key: OnceCell<Name>,
}

impl<'db> Guesses<'db> {
    pub fn of_body(db: &'db dyn Db, instance: Instance) -> Self {
        Self::new(db, move || types::answers_key(db, instance))
    }

    pub fn new(db: &'db dyn Db, owner: impl Fn() -> Name + 'db) -> Self {
        Self { db, owner: Box::new(owner), key: OnceCell::new() }
    }

    fn lookup(&self) -> (Name, &'db Answers) {
        let key = *self.key.get_or_init(&self.owner);
        (key, crate::db::answers(self.db, key))
    }

    pub fn answers(&self) -> &'db Answers {
        self.lookup().1
    }

    /// A site in its chosen mode, or else in the first.
    pub fn site(&self, spot: Spot, role: Role, modes: Vec<Mode>) -> Site {
        let (owner, answers) = self.lookup();
        let mut site = Site { owner, spot, role, mode: modes[0], modes, provisional: false, is_literal: false };
        let chosen = answers.modes.get(&site.question());
        if let Some(&mode) = site.modes.iter().find(|mode| chosen == Some(&format!("{mode:?}"))) {
            site.mode = mode;
        }
        site
    }

    /// Whether the code so far has anything of Rust's in it.
    pub fn were_made(&self) -> bool {
        self.key.get().is_some()
    }
}

/// How a function takes a parameter that holds a Rust value.
pub fn param_site(db: &dyn Db, def: Def, index: usize) -> Site {
    Guesses::of_body(db, def.into()).site(
        Spot(index as u32),
        Role::Parameter,
        vec![Mode::Borrow, Mode::BorrowMut, Mode::Move],
    )
}
