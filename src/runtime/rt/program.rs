//! How a program starts and ends.

use std::fmt::Debug;
use std::io::{self, Write};
use std::sync::Mutex;
use std::time::Duration;
use std::{env, process, thread};

use super::{Lines, catch, output};

/// The stack that Incan code runs on. Recursion is unrestricted, and only the pages that are used cost memory.
pub const STACK_SIZE: usize = if usize::BITS > 32 { 1 << 30 } else { 1 << 26 };

/// The longest that buffered output waits. A stack that overflows takes longer to fill, so that loses no earlier line.
const FLUSH_INTERVAL: Duration = Duration::from_millis(20);

/// What the compiler knows about a program.
#[derive(Clone, Copy, Debug)]
pub struct Program {
    pub lines: Lines,
    /// Whether output may be held back: nothing else in the program writes to stdout or ends the process.
    pub buffered: bool,
}

/// Runs `body` on a large stack and ends the process.
pub fn main<T>(program: Program, body: impl FnOnce() -> T + Send + 'static) -> ! {
    start(program, Box::new(|| drop(body())))
}

type Body = Box<dyn FnOnce() + Send>;

fn start(program: Program, body: Body) -> ! {
    // Not moved into the thread, as starting one fails under a limit on address space, and is then tried again.
    static BODY: Mutex<Option<Body>> = Mutex::new(None);
    *output::lock(&BODY) = Some(body);
    let run = move || {
        let body = output::lock(&BODY).take();
        let Some(Err(fault)) = body.map(catch) else { exit(0) };
        let place = fault.place(program.lines).filter(|_| env::var_os("INCAN_BACKTRACE").is_some_and(|it| it != "0"));
        match place {
            Some((file, line)) => fail(101, &format!("{}\n  at {file}:{line}", fault.text)),
            None => fail(101, &fault.text),
        }
    };

    let buffered = program.buffered && output::start_buffering();
    let spawn = |size| thread::Builder::new().name("main".into()).stack_size(size).spawn(run).is_ok();
    if !spawn(STACK_SIZE) && !spawn(STACK_SIZE / 16) {
        run();
    }
    loop {
        if buffered {
            thread::sleep(FLUSH_INTERVAL);
            output::flush();
        } else {
            thread::park();
        }
    }
}

/// Ends a program whose `main` returned `Err`.
pub fn fail_main(error: &dyn Debug) -> ! {
    fail(1, &format!("Error: {error:?}"))
}

fn fail(code: i32, text: &str) -> ! {
    output::flush();
    // With stderr gone, the status is all that can be said.
    let _ = writeln!(io::stderr(), "{text}");
    process::exit(code)
}

pub fn exit(code: i32) -> ! {
    output::flush();
    process::exit(code)
}
