//! Running the cases. `runtime/rt/test.rs` is the other half, and describes the files through which the two talk.
//!
//! Each test file gets a process of its own. If that ends early, the case that was running fails, and a new process
//! takes the rest.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde::Deserialize;

use super::{Harness, Item};
use crate::diagnostics::Diagnostic;
use crate::driver::Result;
use crate::driver::codes::IO_ERROR;

/// What happens in a run, in order. Each case is started, may print, and is finished.
pub enum Event<'a> {
    Started(&'a Item),
    Printed(&'a [u8]),
    Finished(&'a Item, Outcome, Duration),
}

pub enum Outcome {
    Passed,
    Failed(Failure),
    Skipped,
    /// It failed, as its mark says.
    XFailed,
    /// It passed, though its mark says that it fails.
    XPassed,
}

#[derive(Deserialize)]
pub struct Failure {
    pub text: String,
    /// `file:line`, if a line of Incan raised the fault.
    pub place: Option<String>,
    pub compared: Option<(String, String)>,
}

/// A line of `results`.
#[derive(Deserialize)]
struct Record {
    id: usize,
    /// The length of `output` when the case ended.
    printed: u64,
    failure: Option<Failure>,
}

impl Outcome {
    pub fn fails_the_run(&self) -> bool {
        matches!(self, Self::Failed(_) | Self::XPassed)
    }
}

/// Runs the items in order. With `stop_early` it stops after the first that fails the run.
pub fn run(items: &[Item], harnesses: &[Harness], stop_early: bool, tell: &mut dyn FnMut(Event)) -> Result<()> {
    let mut run = Run { items, stop_early, tell, next: 0, started: Instant::now() };
    run.start_next();
    while let Some(item) = items.get(run.next) {
        let binary = &harnesses[item.unit].binary;
        run.one_process(Command::new(binary)).map_err(|reason| {
            let error = Diagnostic::error(IO_ERROR, format!("cannot run the tests in `{}`: {reason}", item.path));
            error.help("they need a temporary folder that can be written, and a program built for this machine")
        })?;
    }
    Ok(())
}

struct Run<'a> {
    items: &'a [Item],
    stop_early: bool,
    tell: &'a mut dyn FnMut(Event),
    /// The item that is running. It is past the end when the run is over.
    next: usize,
    started: Instant,
}

impl Run<'_> {
    /// Announces the next item that runs, after any that are skipped.
    fn start_next(&mut self) {
        while let Some(item) = self.items.get(self.next) {
            (self.tell)(Event::Started(item));
            self.started = Instant::now();
            if item.skip.is_none() {
                return;
            }
            (self.tell)(Event::Finished(item, Outcome::Skipped, Duration::ZERO));
            self.next += 1;
        }
    }

    fn finish(&mut self, failure: Option<Failure>) {
        let item = &self.items[self.next];
        let outcome = match (failure, &item.xfail) {
            (None, None) => Outcome::Passed,
            (None, Some(_)) => Outcome::XPassed,
            (Some(failure), None) => Outcome::Failed(failure),
            (Some(_), Some(_)) => Outcome::XFailed,
        };
        self.next = if self.stop_early && outcome.fails_the_run() { self.items.len() } else { self.next + 1 };
        (self.tell)(Event::Finished(item, outcome, self.started.elapsed()));
        self.start_next();
    }

    /// The items for the next process: the rest of a file, and all the files up to the last that shares a session
    /// fixture with it.
    fn batch(&self) -> Range<usize> {
        let first = &self.items[self.next];
        let rest = self.items[self.next..].chunk_by(|a, b| a.file == b.file).take_while(|it| it[0].unit == first.unit);
        let shares = |file: &[Item]| file.iter().any(|item| item.shares_session);
        let mut files = rest.peekable();
        let files: Vec<&[Item]> =
            if files.peek().is_some_and(|it| shares(it)) { files.collect() } else { files.take(1).collect() };
        let last = files.iter().rposition(|file| shares(file)).unwrap_or(0);
        self.next..self.next + files[..=last].iter().map(|file| file.len()).sum::<usize>()
    }

    /// The line of `cases` for an item.
    fn case(&self, index: usize) -> String {
        let item = &self.items[index];
        let stop = match &item.xfail {
            _ if !self.stop_early => "never",
            Some(_) => "pass",
            None => "fail",
        };
        let rows: String = item.rows.iter().map(|row| format!(" {row}")).collect();
        format!("{index} {} {stop}{rows}\n", item.key)
    }

    fn one_process(&mut self, mut command: Command) -> io::Result<()> {
        let (batch, folder) = (self.batch(), tempfile::Builder::new().prefix("incan-test").tempdir()?);
        let cases: String = batch.clone().filter(|&it| self.items[it].skip.is_none()).map(|it| self.case(it)).collect();
        fs::write(folder.path().join("cases"), cases)?;
        let create = |name| {
            let path = folder.path().join(name);
            io::Result::Ok((File::options().create(true).append(true).open(&path)?, File::open(&path)?))
        };
        let ((sink, output), (_, results)) = (create("output")?, create("results")?);
        command.env("INCAN_TEST_RUN", folder.path()).stdin(Stdio::null()).stdout(sink.try_clone()?).stderr(sink);
        let mut child = command.spawn()?;

        let (mut output, mut results, mut line) =
            (Output { file: output, told: 0 }, BufReader::new(results), Vec::new());
        loop {
            // Asked in this order, nothing printed by a later case is taken for the running one's, and no result is lost.
            let status = child.try_wait()?;
            let printed = output.file.metadata()?.len();
            while results.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") {
                let record: Record = serde_json::from_slice(&std::mem::take(&mut line))?;
                if record.id != self.next {
                    return Err(io::Error::other("the test program reported a case that was not running"));
                }
                output.tell_until(record.printed, self.tell)?;
                self.finish(record.failure);
            }
            if batch.contains(&self.next) {
                output.tell_until(printed, self.tell)?;
            }
            let Some(status) = status else {
                std::thread::sleep(
                    (self.started.elapsed() / 16).clamp(Duration::from_micros(200), Duration::from_millis(20)),
                );
                continue;
            };
            if batch.contains(&self.next) {
                let text = format!("the test ended its process ({status})");
                self.finish(Some(Failure { text, place: None, compared: None }));
            }
            return Ok(());
        }
    }
}

/// What a process has printed.
struct Output {
    file: File,
    told: u64,
}

impl Output {
    fn tell_until(&mut self, end: u64, tell: &mut dyn FnMut(Event)) -> io::Result<()> {
        let mut bytes = Vec::new();
        self.told += (&self.file).take(end.saturating_sub(self.told)).read_to_end(&mut bytes)? as u64;
        if !bytes.is_empty() {
            tell(Event::Printed(&bytes));
        }
        Ok(())
    }
}
