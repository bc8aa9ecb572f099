//! The half of `incan test` that runs inside the test program.
//!
//! The runner names a folder in `INCAN_TEST_RUN`. Its file `cases` has one line for each case to run: an identifier,
//! the test's name, what ends the run early (`pass`, `fail` or `never`), and a row of each of the test's tables. A line
//! of JSON is added to `results` as each case ends. Stdout and stderr go to `output`, so they cannot disturb a result.

use std::any::Any;
use std::fmt::Debug;
use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Deref;
use std::path::PathBuf;
use std::rc::Rc;
use std::{env, ptr};

use super::{Fault, Lines, Program, Teardown, catch, fault, output};

/// The tests of one file.
pub struct Suite {
    /// Gives each static that the file can reach its first value again.
    pub renew_statics: fn(),
    pub tests: &'static [Test],
}

/// A test's name, and the function that sets up its arguments and calls it.
pub type Test = (&'static str, fn(&mut Context));

/// How long a fixture's value lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    Function,
    Module,
    Session,
}

/// The case that is running, and the fixtures that are alive.
#[derive(Default)]
pub struct Context {
    folder: PathBuf,
    id: String,
    rows: Vec<usize>,
    /// In order of setup.
    fixtures: Vec<Fixture>,
}

struct Fixture {
    number: usize,
    scope: Scope,
    /// `None` once a user has taken a value that cannot be copied.
    value: Option<Rc<dyn Any>>,
    teardown: Option<Teardown>,
}

pub fn main(lines: Lines, suites: &'static [Suite]) -> ! {
    super::main(Program { lines, buffered: false }, move || {
        let Some(folder) = env::var_os("INCAN_TEST_RUN") else { fault("this program is run by `incan test`") };
        run(folder.into(), lines, suites).unwrap_or_else(|error| fault(format_args!("OSError: {error}")));
    })
}

fn run(folder: PathBuf, lines: Lines, suites: &[Suite]) -> io::Result<()> {
    let cases = fs::read_to_string(folder.join("cases"))?;
    let mut results = File::options().append(true).open(folder.join("results"))?;
    let home = env::current_dir()?;
    let mut context = Context { folder, ..Context::default() };
    let mut cases =
        cases.lines().map(|line| Case::parse(line, suites).expect("the runner names known tests")).peekable();
    let mut fresh_file = true;
    while let Some(case) = cases.next() {
        (context.id, context.rows) = (case.id.into(), case.rows);
        let mut failure = catch(|| {
            if fresh_file {
                let _ = env::set_current_dir(&home);
                (case.suite.renew_statics)();
                fresh_file = false;
            }
            (case.test)(&mut context);
        })
        .err();
        context.end(Scope::Function, &mut failure);

        // Wider scopes end with their last case, which takes the blame if a teardown faults.
        let stops = |failure: &Option<Fault>| case.stop == if failure.is_some() { "fail" } else { "pass" };
        if stops(&failure) || !cases.peek().is_some_and(|next| ptr::eq(next.suite, case.suite)) {
            context.end(Scope::Module, &mut failure);
            fresh_file = true;
        }
        let last = stops(&failure) || cases.peek().is_none();
        if last {
            context.end(Scope::Session, &mut failure);
        }

        output::flush();
        let printed = fs::metadata(context.folder.join("output"))?.len();
        let failure = failure.map_or("null".into(), |fault| describe(&fault, lines));
        results
            .write_all(format!("{{\"id\":{},\"printed\":{printed},\"failure\":{failure}}}\n", case.id).as_bytes())?;
        if last {
            break;
        }
    }
    Ok(())
}

struct Case<'a> {
    id: &'a str,
    suite: &'a Suite,
    test: fn(&mut Context),
    stop: &'a str,
    rows: Vec<usize>,
}

impl<'a> Case<'a> {
    fn parse(line: &'a str, suites: &'a [Suite]) -> Option<Self> {
        let mut words = line.split(' ');
        let (id, name, stop) = (words.next()?, words.next()?, words.next()?);
        let (suite, test) = suites.iter().find_map(|it| Some((it, it.tests.iter().find(|test| test.0 == name)?.1)))?;
        Some(Self { id, suite, test, stop, rows: words.filter_map(|row| row.parse().ok()).collect() })
    }
}

fn describe(fault: &Fault, lines: Lines) -> String {
    let place = fault.place(lines).map_or("null".into(), |(file, line)| quote(&format!("{file}:{line}")));
    let compared = fault.compared.as_ref().map_or("null".into(), |(a, b)| format!("[{},{}]", quote(a), quote(b)));
    format!("{{\"text\":{},\"place\":{place},\"compared\":{compared}}}", quote(&fault.text))
}

/// A JSON string.
fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | ..='\x1f' => quoted += &format!("\\u{:04x}", u32::from(c)),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

impl Context {
    /// This case's entry in one of the test's `@parametrize` tables.
    pub fn row<T>(&self, table: usize, mut rows: Vec<T>) -> T {
        rows.swap_remove(self.rows[table])
    }

    /// The value of a fixture, which is set up unless it is alive.
    pub fn fixture<T: 'static>(
        &mut self,
        number: usize,
        scope: Scope,
        set_up: fn(&mut Self) -> (T, Option<Teardown>),
    ) -> Served<T> {
        let value = self.alive(number).unwrap_or_else(|| {
            let (value, teardown) = set_up(self);
            let value: Rc<dyn Any> = Rc::new(value);
            self.fixtures.push(Fixture { number, scope, value: Some(value.clone()), teardown });
            value
        });
        Served { number, value: value.downcast().expect("a fixture has one type") }
    }

    fn alive(&self, number: usize) -> Option<Rc<dyn Any>> {
        self.fixtures.iter().rfind(|fixture| fixture.number == number)?.value.clone()
    }

    /// An empty folder of this case's own. The runner removes it.
    pub fn temporary_folder(&mut self, enter: bool) -> String {
        let folder = self.folder.join(format!("{}-{}", if enter { "workdir" } else { "path" }, self.id));
        let mut prepare = || {
            fs::create_dir_all(&folder)?;
            if enter {
                let before = env::current_dir()?;
                let teardown = Some(Teardown::new(|| drop(env::set_current_dir(before))));
                self.fixtures.push(Fixture { number: usize::MAX, scope: Scope::Function, value: None, teardown });
                env::set_current_dir(&folder)?;
            }
            io::Result::Ok(())
        };
        prepare().unwrap_or_else(|error| fault(format_args!("OSError: {}: {error}", folder.display())));
        folder.to_string_lossy().into_owned()
    }

    /// Tears down the fixtures of a scope, last first. The first fault is the one that counts.
    fn end(&mut self, scope: Scope, failure: &mut Option<Fault>) {
        while let Some(last) = self.fixtures.iter().rposition(|fixture| fixture.scope <= scope) {
            let Fixture { value, teardown, .. } = self.fixtures.remove(last);
            let outcome = catch(|| {
                teardown.into_iter().for_each(Teardown::run);
                drop(value);
            });
            *failure = failure.take().or(outcome.err());
        }
    }
}

/// A fixture's value, to be borrowed, or `owned`.
pub struct Served<T> {
    number: usize,
    value: Rc<T>,
}

impl<T> Deref for Served<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Clone> Served<T> {
    pub fn owned(self, _: &mut Context) -> T {
        T::clone(&self)
    }
}

/// What `owned` falls back to if the value cannot be copied: its user takes it, and the next one gets a new one.
pub trait Take<T> {
    fn owned(self, context: &mut Context) -> T;
}

impl<T> Take<T> for Served<T> {
    fn owned(self, context: &mut Context) -> T {
        for fixture in context.fixtures.iter_mut().filter(|fixture| fixture.number == self.number) {
            fixture.value = None;
        }
        Rc::into_inner(self.value).unwrap_or_else(|| fault("TypeError: two users need a fixture that cannot be copied"))
    }
}

/// Fails a test that returned `Err`.
#[track_caller]
pub fn returned<T, E: Debug>(result: Result<T, E>) {
    if let Err(error) = result {
        fault(format_args!("Error: {error:?}"));
    }
}
