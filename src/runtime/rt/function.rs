//! Code as a value: functions, futures, and the rest of a fixture.

use std::fmt::{self, Debug, Formatter};
use std::pin::Pin;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Poll};

use super::Show;

macro_rules! function_value {
    ($name:ident $($arg:ident: $ty:ident),*) => {
        /// A function value.
        pub struct $name<$($ty,)* R>(Arc<dyn Fn($(&$ty),*) -> R + Send + Sync>);

        impl<$($ty,)* R> $name<$($ty,)* R> {
            pub fn new(function: impl Fn($(&$ty),*) -> R + Send + Sync + 'static) -> Self {
                Self(Arc::new(function))
            }

            #[inline]
            #[allow(clippy::too_many_arguments)]
            pub fn call(&self, $($arg: &$ty),*) -> R {
                (self.0)($($arg),*)
            }
        }

        impl<$($ty,)* R> Clone for $name<$($ty,)* R> {
            fn clone(&self) -> Self {
                Self(Arc::clone(&self.0))
            }
        }

        impl<$($ty,)* R> Debug for $name<$($ty,)* R> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.write_str("<function>")
            }
        }

        impl<$($ty,)* R> Show for $name<$($ty,)* R> {
            fn show(&self, f: &mut Formatter<'_>) -> fmt::Result {
                self.fmt(f)
            }
        }
    };
}

function_value!(Fn0);
function_value!(Fn1 a: A);
function_value!(Fn2 a: A, b: B);
function_value!(Fn3 a: A, b: B, c: C);
function_value!(Fn4 a: A, b: B, c: C, d: D);
function_value!(Fn5 a: A, b: B, c: C, d: D, e: E);
function_value!(Fn6 a: A, b: B, c: C, d: D, e: E, f: F);
function_value!(Fn7 a: A, b: B, c: C, d: D, e: E, f: F, g: G);
function_value!(Fn8 a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H);

/// What an `async def` returns if it is recursive or in a trait.
pub type Boxed<'a, T> = Pin<Box<dyn std::future::Future<Output = T> + Send + 'a>>;

pub fn boxed<'a, T>(future: impl std::future::Future<Output = T> + Send + 'a) -> Boxed<'a, T> {
    Box::pin(future)
}

/// A future as a value. The mutex is never locked: it makes the future `Sync`, so that a task may borrow a list of them.
pub struct Future<T>(Mutex<Boxed<'static, T>>);

impl<T> Future<T> {
    pub fn new(future: impl std::future::Future<Output = T> + Send + 'static) -> Self {
        Self(Mutex::new(Box::pin(future)))
    }
}

impl<T> std::future::Future for Future<T> {
    type Output = T;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<T> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner).as_mut().poll(context)
    }
}

impl<T> Debug for Future<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("<future>")
    }
}

/// The code after a fixture's `yield`.
pub struct Teardown(Box<dyn FnOnce()>);

impl Teardown {
    pub fn new(rest: impl FnOnce() + 'static) -> Self {
        Self(Box::new(rest))
    }

    pub fn run(self) {
        (self.0)();
    }
}
