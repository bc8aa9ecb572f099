//! Standard output.

use std::cell::Cell;
use std::fmt::{Arguments, Write as _};
use std::io::{self, ErrorKind, IsTerminal, Write as _};
use std::process;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[macro_export]
macro_rules! print {
    ($($arguments:tt)*) => { $crate::output::print(::std::format_args!($($arguments)*), false) };
}

#[macro_export]
macro_rules! println {
    () => { $crate::println!("") };
    ($($arguments:tt)*) => { $crate::output::print(::std::format_args!($($arguments)*), true) };
}

const BLOCK: usize = 1 << 16;

struct Output {
    pending: String,
    /// How much may be pending.
    limit: usize,
}

static OUTPUT: Mutex<Output> = Mutex::new(Output { pending: String::new(), limit: 0 });

thread_local! {
    static SCRATCH: Cell<String> = const { Cell::new(String::new()) };
}

pub fn print(arguments: Arguments<'_>, newline: bool) {
    // A `__str__` may print or fault, so no lock is held until the text is whole.
    let mut text = SCRATCH.take();
    let _ = text.write_fmt(arguments);
    if newline {
        text.push('\n');
    }
    let mut output = lock(&OUTPUT);
    output.pending.push_str(&text);
    if output.pending.len() > output.limit {
        output.write();
    }
    drop(output);
    text.clear();
    SCRATCH.set(text);
}

pub fn flush() {
    lock(&OUTPUT).write();
}

/// Holds output back from now on, unless a person is reading it. Returns whether it does.
pub(super) fn start_buffering() -> bool {
    let buffered = !io::stdout().is_terminal();
    lock(&OUTPUT).limit = if buffered { BLOCK } else { 0 };
    buffered
}

impl Output {
    fn write(&mut self) {
        let mut stdout = io::stdout().lock();
        match stdout.write_all(self.pending.as_bytes()).and_then(|()| stdout.flush()) {
            Ok(()) => self.pending.clear(),
            // The reader has all that it wants, as in `program | head`.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => process::exit(0),
            Err(error) => {
                let _ = writeln!(io::stderr(), "OSError: cannot write to stdout: {error}");
                process::exit(101);
            }
        }
    }
}

/// Locks a mutex even if a fault was raised while it was held: programs go on after one that is caught.
#[inline]
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
