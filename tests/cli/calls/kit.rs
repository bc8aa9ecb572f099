//! A crate with one of each kind of signature that real crates have. It is data for the tests, not a module of them.

use std::borrow::Cow;
use std::collections::HashMap;

pub const LIMIT: usize = 3;
pub const DIGITS: Alphabet = Alphabet("0123456789");

pub struct Alphabet(&'static str);

impl Alphabet {
    pub fn has(&self, letter: char) -> bool {
        self.0.contains(letter)
    }
}

/// Repeats its numbers if it is copied.
#[derive(Clone, Debug)]
pub struct Counter(u32);

impl Counter {
    pub fn new(start: u32) -> Self {
        Self(start)
    }
}

impl Iterator for Counter {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        self.0 += 1;
        Some(self.0)
    }
}

pub fn draw(mut source: impl Iterator<Item = u32>) -> u32 {
    source.next().unwrap()
}

pub fn write_to(mut sink: impl std::io::Write, text: &str) {
    sink.write_all(text.as_bytes()).unwrap();
}

pub fn fill(text: &mut String) {
    text.push_str("filled");
}

/// Can be neither copied nor printed.
pub struct Token(pub u8);

impl Token {
    pub fn spend(self) -> u8 {
        self.0
    }

    pub fn bump(&mut self) {
        self.0 += 1;
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub depth: u16,
    pub name: Option<String>,
}

#[derive(Debug, Default)]
pub struct Builder(Vec<String>);

impl Builder {
    pub fn add(&mut self, word: &str) -> &mut Self {
        self.0.push(word.into());
        self
    }

    pub fn words(&self) -> &[String] {
        &self.0
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Dot,
    Line(usize),
    Label { text: String },
}

pub fn shapes() -> Vec<Shape> {
    vec![Shape::Dot, Shape::Line(4), Shape::Label { text: "a b".into() }]
}

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Money(pub i32);

impl std::ops::Add<&Money> for &Money {
    type Output = Money;

    fn add(self, other: &Money) -> Money {
        Money(self.0 + other.0)
    }
}

pub mod ext {
    pub trait Shout {
        fn shout(&self) -> String;
    }

    impl Shout for str {
        fn shout(&self) -> String {
            self.to_uppercase() + "!"
        }
    }
}

pub fn first_word(text: &str) -> Option<&str> {
    text.split(' ').next()
}

pub fn trimmed(text: &str) -> Cow<'_, str> {
    text.trim().into()
}

pub fn lengths<'a>(words: &[&'a str]) -> HashMap<&'a str, usize> {
    words.iter().map(|word| (*word, word.len())).collect()
}

pub fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len() as f32
}

pub fn byte(value: u8) -> u8 {
    value
}

pub fn huge() -> u64 {
    u64::MAX
}

pub fn half(value: u64) -> u64 {
    value / 2
}

pub fn or_default(name: Option<&str>) -> &str {
    name.unwrap_or("nobody")
}

pub fn apply(change: impl Fn(&str, usize) -> String) -> String {
    change("ab", 2)
}

pub fn later(work: impl FnOnce() -> i64 + Send + 'static) -> i64 {
    std::thread::spawn(work).join().unwrap()
}

pub fn number(text: &str) -> Result<u16, std::num::ParseIntError> {
    text.parse()
}

pub async fn fetch(key: &str) -> usize {
    key.len()
}

pub struct Stack<T = u8>(Vec<T>);

impl<T> Stack<T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }
}

#[macro_export]
macro_rules! tagged {
    ($($arguments:tt)*) => { format!("<{}>", format!($($arguments)*)) };
}

/// # Safety
/// There is nothing to uphold.
pub unsafe fn risky() {}

pub fn area((width, height): (usize, usize)) -> usize {
    width * height
}

pub struct Rgb(pub [u8; 3]);

/// Takes a closure without being an `Fn`, so that rustc cannot infer the closure's parameter.
pub trait Painter {
    fn paint(self, color: &Rgb) -> String;
}

impl<F: Fn(&Rgb) -> String> Painter for F {
    fn paint(self, color: &Rgb) -> String {
        self(color)
    }
}

pub fn paint(painter: impl Painter) -> String {
    painter.paint(&Rgb([1, 2, 3]))
}

/// Has the names of an iterator's methods, without their type parameters.
pub struct Query;

impl Query {
    pub fn sum(&self) -> u8 {
        7
    }

    pub fn collect(&self) -> &str {
        "rows"
    }
}

pub trait Explain<T> {
    fn explain(self, what: &str) -> Result<T, String>;
}

impl<T, E: std::error::Error> Explain<T> for Result<T, E> {
    fn explain(self, what: &str) -> Result<T, String> {
        self.map_err(|error| format!("{what}: {error}"))
    }
}

#[derive(Debug)]
pub struct Report(pub String);

impl<E: std::error::Error> From<E> for Report {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

#[macro_export]
macro_rules! quoted {
    ($name:literal $($rest:tt)*) => {
        concat!("'", $name, "'")
    };
}

pub fn add(first: u8, second: u8) -> u8 {
    first + second
}
