//! Type variables and unification.

use crate::types::Ty;

#[derive(Default)]
pub struct Table {
    slots: Vec<Slot>,
    /// What each changed slot held before, so that an attempt can be undone.
    trail: Vec<(u32, Slot)>,
}

#[derive(Clone)]
enum Slot {
    Open(Variable),
    Solved(Ty),
}

/// What is known of a type that is not known yet.
#[derive(Clone, Copy, Default)]
pub struct Variable {
    /// It is the type of a `None`, and so the unit or an Option.
    pub is_none: bool,
    /// It met an error, which may be why it is not known. It stays open, as a later use may still tell.
    pub after_error: bool,
    /// It met a foreign type, so that rustc may know it.
    pub reaches_rust: bool,
}

impl Table {
    pub fn fresh(&mut self) -> Ty {
        self.open(Variable::default())
    }

    pub fn fresh_none(&mut self) -> Ty {
        self.open(Variable { is_none: true, ..Variable::default() })
    }

    fn open(&mut self, variable: Variable) -> Ty {
        self.slots.push(Slot::Open(variable));
        Ty::Var(self.slots.len() as u32 - 1)
    }

    pub fn fill_holes(&mut self, ty: &Ty) -> Ty {
        match ty {
            Ty::Var(_) if *ty == Ty::HOLE => self.fresh(),
            _ if ty.any(&|part| *part == Ty::HOLE) => ty.map_parts(|part| self.fill_holes(part)),
            _ => ty.clone(),
        }
    }

    /// The type with its outermost part resolved.
    pub fn shallow<'a>(&'a self, mut ty: &'a Ty) -> &'a Ty {
        while let Ty::Var(index) = ty
            && let Slot::Solved(solution) = &self.slots[*index as usize]
        {
            ty = solution;
        }
        ty
    }

    /// What is known of a type that is an open variable.
    pub fn variable(&self, ty: &Ty) -> Option<Variable> {
        match self.shallow(ty) {
            Ty::Var(index) => match self.slots[*index as usize] {
                Slot::Open(variable) => Some(variable),
                Slot::Solved(_) => None,
            },
            _ => None,
        }
    }

    /// As [`Self::shallow`], having decided that the type of a `None` is an Option.
    pub fn none_as_option(&mut self, ty: &Ty) -> Ty {
        if self.variable(ty).is_some_and(|it| it.is_none) {
            let option = Ty::option(self.fresh());
            self.unify(ty, &option);
        }
        self.shallow(ty).clone()
    }

    /// The type with all that is solved put in, and `open` put in for the rest. Past [`Ty::MAX_SIZE`] parts it is cut short.
    fn resolve_with(&self, ty: &Ty, open: &impl Fn(&Ty, Variable) -> Ty) -> Ty {
        fn walk(table: &Table, ty: &Ty, open: &impl Fn(&Ty, Variable) -> Ty, size: &mut usize) -> Ty {
            *size += 1;
            let ty = table.shallow(ty);
            match table.variable(ty) {
                Some(variable) => open(ty, variable),
                None if *size > Ty::MAX_SIZE => Ty::Error,
                None => ty.map_parts(|part| walk(table, part, open, size)),
            }
        }
        walk(self, ty, open, &mut 0)
    }

    pub fn resolve(&self, ty: &Ty) -> Ty {
        self.resolve_with(ty, &|var, _| var.clone())
    }

    pub fn for_message(&self, ty: &Ty) -> Ty {
        self.resolve_with(ty, &|var, it| if it.is_none { Ty::Unit } else { var.clone() })
    }

    /// The type as it ends: what nothing constrains is the unit.
    pub fn finished(&self, ty: &Ty) -> Ty {
        self.resolve_with(ty, &|_, variable| {
            let ty = match variable {
                Variable { after_error: true, .. } => Ty::Error,
                Variable { reaches_rust: true, .. } => Ty::Opaque,
                _ => Ty::Unit,
            };
            if variable.is_none && ty != Ty::Error { Ty::option(ty) } else { ty }
        })
    }

    /// Whether some part is unknown, and no error is to blame.
    pub fn is_open(&self, ty: &Ty) -> bool {
        self.resolve(ty).any(&|part| self.variable(part).is_some_and(|it| !it.after_error))
    }

    /// Makes two types equal, or changes nothing and says that they cannot be.
    pub fn unify(&mut self, a: &Ty, b: &Ty) -> bool {
        let mark = self.trail.len();
        let unified = self.equate(a, b, &mut 0);
        if !unified {
            self.undo(mark);
        }
        unified
    }

    pub fn could_unify(&mut self, a: &Ty, b: &Ty) -> bool {
        let mark = self.trail.len();
        let unified = self.equate(a, b, &mut 0);
        self.undo(mark);
        unified
    }

    fn undo(&mut self, mark: usize) {
        for (index, slot) in self.trail.drain(mark..).rev() {
            self.slots[index as usize] = slot;
        }
    }

    fn set(&mut self, index: u32, slot: Slot) {
        self.trail.push((index, std::mem::replace(&mut self.slots[index as usize], slot)));
    }

    /// `size` counts the parts so far. A type that is too large is reported when the body is finished.
    fn equate(&mut self, a: &Ty, b: &Ty, size: &mut usize) -> bool {
        *size += 1;
        let (a, b) = (self.shallow(a), self.shallow(b));
        if *size > Ty::MAX_SIZE || a.parts().next().is_none() && a == b {
            return true;
        }
        let (a, b) = (a.clone(), b.clone());
        match (&a, &b) {
            (Ty::Error, other) | (other, Ty::Error) => self.mark(other, |it| it.after_error = true),
            (&Ty::Var(x), &Ty::Var(y)) => self.solve(x.max(y), &Ty::Var(x.min(y))),
            (&Ty::Var(index), other) | (other, &Ty::Var(index)) => self.solve(index, other),
            _ if a.same_shape(&b) => a.parts().zip(b.parts()).all(|(a, b)| self.equate(a, b, size)),
            // A Rust type may be an alias of any other.
            _ if a.is_foreign() || b.is_foreign() => self.reach_rust(&a) && self.reach_rust(&b),
            _ => false,
        }
    }

    fn solve(&mut self, index: u32, solution: &Ty) -> bool {
        let var = Ty::Var(index);
        let known = self.variable(&var).unwrap_or_default();
        if known.is_none && !matches!(solution, Ty::Var(_) | Ty::Unit | Ty::Option(_)) {
            return solution.is_foreign() && self.reach_rust(&var);
        }
        if solution.parts().next().is_some() && self.resolve(solution).any(&|part| *part == var) {
            return false;
        }
        let passes_none = known.is_none && matches!(solution, Ty::Var(_));
        if known.after_error || known.reaches_rust || passes_none {
            self.mark(solution, |it| {
                it.is_none |= passes_none;
                it.after_error |= known.after_error;
                it.reaches_rust |= known.reaches_rust;
            });
        }
        self.set(index, Slot::Solved(solution.clone()));
        true
    }

    /// Notes that whatever is unknown in a type is handed to Rust.
    pub fn reach_rust(&mut self, ty: &Ty) -> bool {
        self.mark(ty, |it| it.reaches_rust = true)
    }

    fn mark(&mut self, ty: &Ty, change: impl Fn(&mut Variable)) -> bool {
        let resolved = self.resolve(ty);
        let mut waiting = vec![&resolved];
        while let Some(ty) = waiting.pop() {
            waiting.extend(ty.parts());
            if let (&Ty::Var(index), Some(mut variable)) = (ty, self.variable(ty)) {
                change(&mut variable);
                self.set(index, Slot::Open(variable));
            }
        }
        true
    }
}
