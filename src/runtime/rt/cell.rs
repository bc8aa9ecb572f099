//! Variables that several places change: statics, and locals that a closure assigns to.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use super::output::lock;

/// A `static`. Readers take a snapshot and hold no lock, so code that runs meanwhile may change the value.
pub struct Static<T> {
    value: OnceLock<Mutex<Arc<T>>>,
    init: Option<fn() -> T>,
}

impl<T> Static<T> {
    pub const fn new(init: fn() -> T) -> Self {
        Self { value: OnceLock::new(), init: Some(init) }
    }

    /// Runs the initializer, unless it has run.
    pub fn init(&self) {
        self.cell();
    }

    /// Runs the initializer even if it has run, so that each file of tests starts afresh.
    pub fn renew(&self) {
        match self.init {
            Some(init) if self.value.get().is_some() => self.set(init()),
            _ => self.init(),
        }
    }

    #[inline]
    fn cell(&self) -> &Mutex<Arc<T>> {
        self.value.get().unwrap_or_else(|| self.first_use())
    }

    #[cold]
    fn first_use(&self) -> &Mutex<Arc<T>> {
        // Outside `get_or_init`, which would hang on an initializer that reaches its own static.
        let value = self.init.expect("a cell has a value or an initializer")();
        self.value.get_or_init(|| Mutex::new(Arc::new(value)))
    }

    #[inline]
    pub fn read(&self) -> Arc<T> {
        Arc::clone(&lock(self.cell()))
    }

    #[inline]
    pub fn get(&self) -> T
    where
        T: Clone,
    {
        T::clone(&lock(self.cell()))
    }

    #[inline]
    pub fn set(&self, value: T) {
        let mut current = lock(self.cell());
        match Arc::get_mut(&mut current) {
            Some(unshared) => *unshared = value,
            None => *current = Arc::new(value),
        }
    }

    /// The value, to be changed in place. Nothing else may use the cell while the guard lives.
    #[inline]
    pub fn write(&self) -> Writer<'_, T> {
        Writer(lock(self.cell()))
    }
}

/// Changes a cell's value, and copies it first if a reader still has a snapshot.
pub struct Writer<'a, T>(MutexGuard<'a, Arc<T>>);

impl<T> Deref for Writer<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Clone> DerefMut for Writer<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        Arc::make_mut(&mut self.0)
    }
}

/// A local variable that a closure assigns to.
pub struct Shared<T>(Arc<Static<T>>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(Static { value: OnceLock::from(Mutex::new(Arc::new(value))), init: None }))
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> Deref for Shared<T> {
    type Target = Static<T>;

    fn deref(&self) -> &Static<T> {
        &self.0
    }
}
