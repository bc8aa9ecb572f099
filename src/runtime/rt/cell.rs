//! Variables that several places change: statics, and locals that a closure assigns to.

use std::ops::{Deref, DerefMut};
use std::ptr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use super::{fault, output};

/// A `static`. Readers take a snapshot and hold no lock, so code that runs meanwhile may change the value.
pub struct Static<T> {
    value: OnceLock<Mutex<Arc<T>>>,
    init: Option<fn() -> T>,
    /// The thread that has a [`Writer`], or 0.
    writer: AtomicUsize,
}

impl<T> Static<T> {
    pub const fn new(init: fn() -> T) -> Self {
        Self { value: OnceLock::new(), init: Some(init), writer: AtomicUsize::new(0) }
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

    /// Code that a change runs unseen, such as the `__lt__` behind a sort, would else wait here for ever.
    #[inline]
    #[track_caller]
    fn lock(&self) -> MutexGuard<'_, Arc<T>> {
        if self.writer.load(Ordering::Relaxed) == this_thread() {
            fault("RuntimeError: a static is used in the middle of a change to it");
        }
        output::lock(self.cell())
    }

    #[inline]
    #[track_caller]
    pub fn read(&self) -> Arc<T> {
        Arc::clone(&self.lock())
    }

    #[inline]
    #[track_caller]
    pub fn get(&self) -> T
    where
        T: Clone,
    {
        T::clone(&self.lock())
    }

    #[inline]
    pub fn set(&self, value: T) {
        let mut current = self.lock();
        match Arc::get_mut(&mut current) {
            Some(unshared) => *unshared = value,
            None => *current = Arc::new(value),
        }
    }

    /// The value, to be changed in place. Nothing else may use the cell while the guard lives.
    #[inline]
    #[track_caller]
    pub fn write(&self) -> Writer<'_, T> {
        let guard = self.lock();
        self.writer.store(this_thread(), Ordering::Relaxed);
        Writer(guard, &self.writer)
    }
}

/// A number other than 0 that no other running thread has.
#[inline]
fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| ptr::from_ref(mark) as usize)
}

/// Changes a cell's value, and copies it first if a reader still has a snapshot.
pub struct Writer<'a, T>(MutexGuard<'a, Arc<T>>, &'a AtomicUsize);

impl<T> Drop for Writer<'_, T> {
    #[inline]
    fn drop(&mut self) {
        self.1.store(0, Ordering::Relaxed);
    }
}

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
        Self(Arc::new(Static {
            value: OnceLock::from(Mutex::new(Arc::new(value))),
            init: None,
            writer: AtomicUsize::new(0),
        }))
    }
}

impl<T: Clone> Shared<T> {
    /// Copies the value to `home` when the result is dropped.
    pub fn kept_in<'a>(&self, home: &'a mut T) -> impl Sized + 'a {
        struct Keeper<'a, T: Clone>(Shared<T>, &'a mut T);

        impl<T: Clone> Drop for Keeper<'_, T> {
            fn drop(&mut self) {
                *self.1 = self.0.get();
            }
        }

        Keeper(self.clone(), home)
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
