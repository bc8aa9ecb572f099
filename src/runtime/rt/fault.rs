//! Raising and catching faults. A fault is a panic whose message is the fault's text, so Rust's panics are faults too.

use std::any::Any;
use std::cell::Cell;
use std::fmt::Display;
use std::future::{Future, poll_fn};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::task::Poll;

/// For each generated file: the end of its path, the Incan file behind it, and in ascending order the first generated
/// line of each Incan line. A generated file that holds code from several Incan files has an entry for each.
pub type Lines = &'static [(&'static str, &'static str, &'static [(u32, u32)])];

/// A fault that has been caught.
#[derive(Debug)]
pub struct Fault {
    pub text: String,
    /// The debug forms of the two sides of a failed comparison.
    pub compared: Option<(String, String)>,
    /// The Rust file and line that raised it.
    origin: Option<(String, u32)>,
}

thread_local! {
    /// Whether a [`catch`] on this thread waits for the next panic, which then prints nothing.
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static ORIGIN: Cell<Option<(String, u32)>> = const { Cell::new(None) };
    static COMPARED: Cell<Option<(String, String)>> = const { Cell::new(None) };
}

/// Stops the program with this text, unless something catches it.
#[cold]
#[track_caller]
pub fn fault(text: impl Display) -> ! {
    panic!("{text}")
}

/// Attaches two values to the fault that is about to be raised.
pub(super) fn note_compared(left: String, right: String) {
    COMPARED.set(Some((left, right)));
}

pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Fault> {
    let outer = start_catching();
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(outer);
    outcome.map_err(Fault::new)
}

pub async fn catch_async<T>(work: impl Future<Output = T>) -> Result<T, Fault> {
    let mut work = Box::pin(work);
    poll_fn(|context| match catch(|| work.as_mut().poll(context)) {
        Ok(poll) => poll.map(Ok),
        Err(fault) => Poll::Ready(Err(fault)),
    })
    .await
}

/// Returns whether the thread was catching already.
fn start_catching() -> bool {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            // A thread that a Rust crate started has nobody else to report its panic.
            if CATCHING.get() && cfg!(panic = "unwind") {
                ORIGIN.set(panic.location().map(|it| (it.file().replace('\\', "/"), it.line())));
            } else {
                report(panic);
            }
        }));
    });
    CATCHING.replace(true)
}

impl Fault {
    fn new(payload: Box<dyn Any + Send>) -> Self {
        let text = match payload.downcast::<String>() {
            Ok(text) => *text,
            Err(payload) => payload.downcast_ref::<&str>().unwrap_or(&"panic without a message").to_string(),
        };
        Self { text, compared: COMPARED.take(), origin: ORIGIN.take() }
    }

    /// Raises the fault again, from where it first came.
    pub fn resume(self) -> ! {
        ORIGIN.set(self.origin);
        COMPARED.set(self.compared);
        panic::resume_unwind(Box::new(self.text))
    }

    /// The Incan file and line, if generated code raised the fault.
    pub fn place(&self, lines: Lines) -> Option<(&'static str, u32)> {
        let (path, line) = self.origin.as_ref()?;
        let fits = |end: &str| path.strip_suffix(end).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'));
        let mut best = None;
        for (end, source, table) in lines.iter().filter(|file| fits(file.0)) {
            let entry = table.iter().rfind(|(first, _)| first <= line);
            best = best.max(entry.map(|&(first, source_line)| (end.len(), first, *source, source_line)));
        }
        best.map(|(.., source, source_line)| (source, source_line))
    }
}
