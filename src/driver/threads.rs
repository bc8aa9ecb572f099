//! Threads with stacks for deeply nested code, and surviving our own panics.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{LazyLock, Mutex, Once};

use rayon::prelude::*;

use crate::db::Database;

/// The first is enough for the parser's limits even without optimization. Only the pages in use take memory. The
/// second is for a process whose address space is capped.
const STACK_SIZES: [usize; 2] = [64 << 20, 16 << 20];

/// Starting threads costs more than it saves below this many files.
const MIN_PARALLEL: usize = 8;

/// Rayon's own batches are so large that one thread is still on its last while the others idle.
const MAX_BATCH: usize = 16;

/// Runs `work` on a stack that is deep enough for any program that the parser accepts.
pub fn with_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| {
        let spawn = |&size: &usize| std::thread::Builder::new().stack_size(size).spawn_scoped(scope, &work).ok();
        match STACK_SIZES.iter().find_map(spawn) {
            Some(thread) => thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
            None => work(),
        }
    })
}

/// Starts `work` on such a stack, and does not wait for it.
pub fn spawn_with_large_stack(work: impl FnOnce() + Send + 'static) {
    let work = Mutex::new(Some(work));
    std::thread::spawn(move || with_large_stack(|| work.lock().ok().and_then(|mut it| it.take()).map(|work| work())));
}

/// Maps the items on all cores, in order.
pub(super) fn in_parallel<T: Sync, R: Send>(
    db: &Database,
    items: &[T],
    work: impl Fn(&Database, &T) -> R + Sync,
) -> Vec<R> {
    static POOL: LazyLock<Option<rayon::ThreadPool>> = LazyLock::new(|| {
        STACK_SIZES.iter().find_map(|&size| rayon::ThreadPoolBuilder::new().stack_size(size).build().ok())
    });
    if items.len() >= MIN_PARALLEL
        && let Some(pool) = &*POOL
    {
        let db = db.clone();
        return pool
            .install(|| items.par_iter().with_max_len(MAX_BATCH).map_with(db, |db, item| work(db, item)).collect());
    }
    items.iter().map(|item| work(db, item)).collect()
}

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Runs `work`, and gives the text of its panic if it has one. A cancelled query is no bug, and goes on unwinding.
pub fn catch_bug<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            CAUGHT.set(Some(info.to_string().replacen('\n', " ", 1)));
            if !CATCHING.get() || std::env::var_os("INCAN_BACKTRACE").is_some_and(|it| it == "1") {
                print(info);
            }
        }));
    });
    let outer = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(outer);
    result.map_err(|payload| match payload.downcast_ref::<salsa::Cancelled>() {
        None | Some(salsa::Cancelled::PropagatedPanic) => {
            CAUGHT.take().unwrap_or("a query panicked on another thread".to_owned())
        }
        Some(_) => panic::resume_unwind(payload),
    })
}
