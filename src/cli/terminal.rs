//! Output: results on stdout, and progress and diagnostics on stderr.
//!
//! Errors in writing are dropped. A reader that has gone away, as `head` does, wants to hear no more.

use std::cell::{Cell, RefCell};
use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use anstyle::{AnsiColor, Style};
use rustc_hash::FxHashMap;

use super::args::Format;
use crate::db::Db;
use crate::diagnostics::{Diagnostic, mask_credentials, render_json, render_text};
use crate::driver::Reporter;

const VERB: Style = AnsiColor::Green.on_default().bold();

/// How many errors of one file are shown as text, and how many warnings.
const MAX_PER_FILE: usize = 100;

pub struct Terminal {
    pub format: Cell<Format>,
    pub timings: Cell<bool>,
    /// In watch mode, each round ends with a status line in every format.
    pub is_watching: Cell<bool>,
    /// When each phase began.
    phases: RefCell<Vec<(&'static str, Instant)>>,
    /// The width of the progress bar that is showing.
    bar: Cell<usize>,
    shown: RefCell<String>,
    last_status: RefCell<String>,
}

impl Terminal {
    pub fn new() -> Self {
        let phases = RefCell::new(vec![("load", Instant::now())]);
        Self {
            format: Cell::default(),
            timings: Cell::default(),
            is_watching: Cell::default(),
            phases,
            bar: Cell::default(),
            shown: RefCell::default(),
            last_status: RefCell::default(),
        }
    }

    /// Prints a result as it is.
    pub fn print(&self, text: impl std::fmt::Display) {
        _ = write!(std::io::stdout(), "{text}");
    }

    pub fn note(&self, text: &str) {
        self.progress("");
        _ = anstream::stderr().write_all(mask_credentials(text).as_bytes());
    }

    /// Says where the time went, if that was asked for and has not been said.
    pub fn report_timings(&self) {
        if !self.timings.take() {
            return;
        }
        self.phase("");
        let mut totals: Vec<(&str, Duration, u32)> = Vec::new();
        for [(name, start), (_, end)] in self.phases.take().array_windows() {
            match totals.iter_mut().find(|(it, ..)| it == name) {
                Some((_, total, count)) => (*total, *count) = (*total + (*end - *start), *count + 1),
                None => totals.push((name, *end - *start, 1)),
            }
        }
        totals.push(("total", totals.iter().map(|(_, time, _)| *time).sum(), 1));
        for (name, time, count) in totals {
            let runs = if name == "compile" && count > 1 { format!(" in {count} runs") } else { String::new() };
            self.status(name, &format!("{:9.1} ms{runs}", time.as_secs_f64() * 1e3));
        }
    }
}

impl Reporter for Terminal {
    fn status(&self, verb: &str, text: &str) {
        let line = format!("{VERB}{verb:>12}{VERB:#} {text}\n");
        // Each start of Cargo says again that it is updating the index.
        if self.last_status.replace(line.clone()) != line || verb != "Updating" {
            self.note(&line);
        }
    }

    fn diagnostics(&self, db: &dyn Db, diagnostics: &[Diagnostic]) {
        let (mut counts, mut hidden) = (FxHashMap::<_, usize>::default(), 0);
        for diagnostic in diagnostics {
            let count =
                counts.entry((diagnostic.labels.first().map(|it| it.place.file), diagnostic.is_error())).or_default();
            *count += 1;
            match self.format.get() {
                Format::Json => self.print(mask_credentials(&render_json(db, diagnostic)) + "\n"),
                Format::Text if *count > MAX_PER_FILE => hidden += 1,
                Format::Text => {
                    // Colour codes could fall inside a URL, where they would hide its credentials from the mask.
                    let plain = render_text(db, diagnostic, false);
                    let masked = mask_credentials(&plain);
                    let text = if masked == plain { render_text(db, diagnostic, true) } else { masked };
                    self.note(&text);
                    self.shown.borrow_mut().push_str(&text);
                }
            }
        }
        if hidden > 0 {
            self.status("Omitted", &format!("{hidden} more; `incan check --format json` lists them all"));
        }
    }

    fn progress(&self, bar: &str) {
        let width = self.bar.replace(bar.chars().count());
        if width > 0 || !bar.is_empty() {
            _ = write!(std::io::stderr(), "{bar:width$}\r");
        }
    }

    fn phase(&self, name: &'static str) {
        self.phases.borrow_mut().push((name, Instant::now()));
    }

    fn take_shown(&self) -> String {
        self.shown.take()
    }

    fn repeat(&self, shown: &str) {
        self.note(shown);
    }

    fn is_terminal(&self) -> bool {
        std::io::stderr().is_terminal()
    }
}

/// `1 file`, `2 files`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn size(bytes: u64) -> String {
    match bytes >> 20 {
        0 => format!("{} KiB", bytes.div_ceil(1 << 10)),
        1..1024 => format!("{} MiB", bytes >> 20),
        mebibytes => format!("{:.1} GiB", mebibytes as f64 / 1024.0),
    }
}
