//! `incan test`, and its report.

use std::io::Write;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anstyle::{AnsiColor, Style};

use super::args::Test;
use super::in_project;
use super::terminal::Terminal;
use crate::driver::test::{self, Event, Failure, Filter, Item, Outcome};
use crate::driver::{Reporter, Result};

const WIDTH: usize = 58;

/// For each kind of outcome, in the order of the summary: its word in a line, its word in the summary, and its colour.
const KINDS: [(&str, &str, AnsiColor); 5] = [
    ("PASSED", "passed", AnsiColor::Green),
    ("FAILED", "failed", AnsiColor::Red),
    ("SKIPPED", "skipped", AnsiColor::Yellow),
    ("XFAIL", "xfailed", AnsiColor::Yellow),
    ("XPASS", "xpassed", AnsiColor::Red),
];

pub fn test(args: &Test, terminal: &Terminal) -> Result<ExitCode> {
    let start = Instant::now();
    terminal.timings.set(args.compile.timings);
    let options = args.compile.options()?;
    in_project(&args.path, terminal, |project| {
        project.require_usable_manifest()?;
        let filter = Filter { keyword: args.keyword.as_deref(), slow: args.slow };
        let collection = test::collect(project, &args.path, &filter, &options)?;
        let items = &collection.items;
        if args.list || items.is_empty() {
            collection.check(project, &options, terminal)?;
            items.iter().for_each(|item| terminal.print(item.id() + "\n"));
            if items.is_empty() {
                terminal.note("No tests collected\n");
            }
            return Ok(ExitCode::from(u8::from(items.is_empty() && args.fail_on_empty)));
        }

        let harnesses = collection.build(project, &options, terminal)?;
        terminal.phase("test");
        say(&format!("{}\ncollected {} item(s)\n\n", banner("test session starts", '='), items.len()));
        let mut report =
            Report { args, counts: Default::default(), failed: false, printed: Vec::new(), failures: String::new() };
        test::run(items, &harnesses, args.exitfirst, &mut |event| report.hear(event))?;
        Ok(report.conclude(start.elapsed()))
    })
}

struct Report<'a> {
    args: &'a Test,
    counts: [usize; KINDS.len()],
    failed: bool,
    /// By the case that is running.
    printed: Vec<u8>,
    failures: String,
}

impl Report<'_> {
    fn hear(&mut self, event: Event) {
        match event {
            // The id comes first, so that a long wait shows what it is for.
            Event::Started(item) if !self.args.nocapture => say(&format!("{} ", item.id())),
            Event::Started(_) => {}
            Event::Printed(bytes) if self.args.nocapture => _ = std::io::stdout().write_all(bytes),
            Event::Printed(bytes) => self.printed.extend(bytes),
            Event::Finished(item, outcome, time) => self.finished(item, outcome, time),
        }
    }

    fn finished(&mut self, item: &Item, outcome: Outcome, time: Duration) {
        let (kind, reason) = match outcome {
            Outcome::Passed => (0, None),
            Outcome::Failed(_) => (1, None),
            Outcome::Skipped => (2, item.skip.as_deref()),
            Outcome::XFailed => (3, item.xfail.as_deref()),
            Outcome::XPassed => (4, item.xfail.as_deref()),
        };
        self.counts[kind] += 1;
        self.failed |= outcome.fails_the_run();
        let (word, _, colour) = KINDS[kind];
        let style = colour.on_default();
        let id = if self.args.nocapture { item.id() + " " } else { String::new() };
        let time = (self.args.verbose && item.skip.is_none()).then(|| format!("{}ms", time.as_millis()));
        let notes = [reason.filter(|it| !it.is_empty()), time.as_deref()];
        let notes: String = notes.into_iter().flatten().map(|note| format!(" ({note})")).collect();
        say(&format!("{id}{style}{word}{style:#}{notes}\n"));

        let printed = std::mem::take(&mut self.printed);
        if let Outcome::Failed(failure) = outcome {
            self.failures += &explain(item, failure, &String::from_utf8_lossy(&printed));
        }
    }

    fn conclude(self, time: Duration) -> ExitCode {
        if !self.failures.is_empty() {
            say(&format!("\n{}\n{}", banner("FAILURES", '='), self.failures));
        }
        let counts = self.counts.iter().zip(KINDS).filter(|(count, _)| **count > 0);
        let counts: Vec<String> = counts.map(|(count, kind)| format!("{count} {}", kind.1)).collect();
        let style: Style = if self.failed { AnsiColor::Red } else { AnsiColor::Green }.on_default().bold();
        let summary = format!("{} in {:.2}s", counts.join(", "), time.as_secs_f64());
        say(&format!("\n{style}{}{style:#}\n", banner(&summary, '=')));
        ExitCode::from(u8::from(self.failed))
    }
}

fn explain(item: &Item, failure: Failure, printed: &str) -> String {
    let mut text = failure.text;
    if let Some((left, right)) = failure.compared {
        text += &format!("\n   left: {left}\n  right: {right}");
    }
    let place = failure.place.unwrap_or_else(|| format!("{}:{}", item.path, item.line));
    text += &format!("\n  at {place}\n\n{}::{}\n", item.path, item.name);
    if !printed.trim().is_empty() {
        text += &format!("\n--- output ---\n{}\n", printed.trim_matches('\n'));
    }
    let indented: String = text.lines().map(|line| format!("    {line}").trim_end().to_owned() + "\n").collect();
    format!("\n{}\n\n{indented}", banner(&item.name, '_'))
}

fn banner(title: &str, fill: char) -> String {
    let missing = WIDTH.saturating_sub(title.chars().count() + 2).max(6);
    let rule = |length| fill.to_string().repeat(length);
    format!("{} {title} {}", rule(missing - missing / 2), rule(missing / 2))
}

/// Prints at once, with colour only where it is wanted.
fn say(text: &str) {
    let mut stdout = anstream::stdout();
    _ = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush());
}
