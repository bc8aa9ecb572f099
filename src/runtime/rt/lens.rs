//! A cell or a part of one, as a value. It is read and written like the cell, and holds no lock in between.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::{Shared, Static, Value};

pub struct Lens<T>(Arc<dyn Focus<T>>);

/// A snapshot.
pub struct Reading<T>(Box<dyn Deref<Target = T> + Send + Sync>);

/// The value, for as long as its cell is locked.
pub struct Writing<'a, T>(Box<dyn DerefMut<Target = T> + 'a>);

trait Focus<T>: Send + Sync {
    fn read(&self) -> Reading<T>;
    fn write(&self) -> Writing<'_, T>;
}

impl<T: Value> Static<T> {
    pub fn lens(&'static self) -> Lens<T> {
        Lens(Arc::new(Whole(self)))
    }
}

impl<T: Value> Shared<T> {
    pub fn lens(&self) -> Lens<T> {
        Lens(Arc::new(Whole(self.clone())))
    }
}

impl<T: Value> Lens<T> {
    pub fn lens(&self) -> Self {
        self.clone()
    }

    /// A lens on the part that both functions lead to.
    pub fn part<P: Value>(
        self,
        find: impl Fn(&T) -> &P + Send + Sync + 'static,
        find_mut: impl Fn(&mut T) -> &mut P + Send + Sync + 'static,
    ) -> Lens<P> {
        Lens(Arc::new(Part {
            whole: self,
            path: Arc::new(Path { find: Box::new(find), find_mut: Box::new(find_mut) }),
        }))
    }

    pub fn read(&self) -> Reading<T> {
        self.0.read()
    }

    pub fn get(&self) -> T {
        T::clone(&self.read())
    }

    pub fn write(&self) -> Writing<'_, T> {
        self.0.write()
    }
}

impl<T> Clone for Lens<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

struct Whole<C>(C);

impl<T: Value, C: Deref<Target = Static<T>> + Send + Sync> Focus<T> for Whole<C> {
    fn read(&self) -> Reading<T> {
        Reading(Box::new(self.0.read()))
    }

    fn write(&self) -> Writing<'_, T> {
        Writing(Box::new(self.0.write()))
    }
}

struct Part<W, P> {
    whole: Lens<W>,
    path: Arc<Path<W, P>>,
}

type Find<W, P> = dyn Fn(&W) -> &P + Send + Sync;
type FindMut<W, P> = dyn Fn(&mut W) -> &mut P + Send + Sync;

struct Path<W, P> {
    find: Box<Find<W, P>>,
    find_mut: Box<FindMut<W, P>>,
}

impl<W: Value, P: Value> Focus<P> for Part<W, P> {
    fn read(&self) -> Reading<P> {
        Reading(Box::new(Through(self.whole.read(), self.path.clone())))
    }

    fn write(&self) -> Writing<'_, P> {
        Writing(Box::new(Through(self.whole.write(), self.path.clone())))
    }
}

/// A [`Reading`] or [`Writing`] of the whole, seen as one of the part.
struct Through<G, W, P>(G, Arc<Path<W, P>>);

impl<G: Deref<Target = W>, W, P> Deref for Through<G, W, P> {
    type Target = P;

    fn deref(&self) -> &P {
        (self.1.find)(&self.0)
    }
}

impl<G: DerefMut<Target = W>, W, P> DerefMut for Through<G, W, P> {
    fn deref_mut(&mut self) -> &mut P {
        (self.1.find_mut)(&mut self.0)
    }
}

impl<T> Deref for Reading<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> Deref for Writing<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Writing<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
