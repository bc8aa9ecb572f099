//! The oracle: an interpreter in which every use of a value is a copy. It shares no code with the compiler.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::fmt::{self, Debug, Formatter};
use std::rc::Rc;

/// A piece of a program: its text, and what running it does.
pub struct Code<T> {
    pub text: String,
    run: Run<T>,
}

type Run<T> = Rc<dyn Fn(&mut Machine) -> Flow<T>>;

pub type Expr = Code<Value>;
pub type Stmt = Code<()>;
pub type Flow<T> = Result<T, Exit>;

pub enum Exit {
    Break,
    Continue,
    Return(Value),
    /// The run faulted, grew too large, or did something whose meaning the language leaves open.
    Discard,
}

impl<T> Code<T> {
    pub fn new(text: impl Into<String>, run: impl Fn(&mut Machine) -> Flow<T> + 'static) -> Self {
        Self { text: text.into(), run: Rc::new(run) }
    }

    pub fn run(&self, machine: &mut Machine) -> Flow<T> {
        machine.steps += 1;
        if machine.steps > 20_000 { Err(Exit::Discard) } else { (self.run)(machine) }
    }

    /// The same meaning under another text, in which `$` stands for this one's.
    pub fn written(self, text: &str) -> Self {
        Self { text: text.replace('$', &self.text), ..self }
    }
}

impl<T> Clone for Code<T> {
    fn clone(&self) -> Self {
        Self { text: self.text.clone(), run: self.run.clone() }
    }
}

impl Expr {
    /// An operation on operands that are evaluated in order. `$0`, `$1` and so on stand for their texts.
    pub fn apply(text: &str, operands: Vec<Expr>, operation: impl Fn(Vec<Value>) -> Value + 'static) -> Self {
        Self::effect(text, operands, move |_, values| Ok(operation(values)))
    }

    /// Like [`Expr::apply`], for an operation that needs the machine.
    pub fn effect(
        text: &str,
        operands: Vec<Expr>,
        operation: impl Fn(&mut Machine, Vec<Value>) -> Flow<Value> + 'static,
    ) -> Self {
        let text = operands
            .iter()
            .enumerate()
            .fold(text.to_owned(), |text, (at, it)| text.replace(&format!("${at}"), &it.text));
        Self::new(text, move |machine| {
            let values = operands.iter().map(|operand| operand.run(machine)).collect::<Flow<_>>()?;
            operation(machine, values)?.bounded()
        })
    }
}

#[derive(Clone, PartialEq)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Str(String),
    List(Vec<Value>),
    Dict(BTreeMap<String, Value>),
    /// A variant or a newtype, or without a name a tuple.
    Variant(String, Vec<Value>),
    /// A model or class, whose fields are `f0`, `f1` and so on.
    Record(String, Vec<Value>),
    Function(Closure),
}

type Call = dyn Fn(&mut Machine, Value) -> Flow<Value>;

#[derive(Clone)]
pub struct Closure(pub Rc<Call>);

impl PartialEq for Closure {
    fn eq(&self, _: &Self) -> bool {
        unreachable!("functions are not compared")
    }
}

impl Value {
    pub const UNIT: Self = Self::Variant(String::new(), Vec::new());

    pub fn option(value: Option<Value>) -> Self {
        Self::Variant(if value.is_some() { "Some" } else { "None" }.into(), Vec::from_iter(value))
    }

    /// What a `Some` or an `Ok` holds.
    pub fn success(&self) -> Option<Value> {
        matches!(self, Self::Variant(name, _) if name == "Some" || name == "Ok").then(|| self.parts()[0].clone())
    }

    pub fn int(&self) -> i64 {
        let Self::Int(n) = self else { panic!("{self:?} is not an int") };
        *n
    }

    pub fn is_true(&self) -> bool {
        *self == Self::Bool(true)
    }

    /// The display form.
    pub fn text(&self) -> String {
        if let Self::Str(text) = self { text.clone() } else { format!("{self:?}") }
    }

    pub fn parts(&self) -> Vec<Value> {
        match self {
            Self::List(parts) | Self::Variant(_, parts) | Self::Record(_, parts) => parts.clone(),
            Self::Dict(entries) => entries.values().cloned().collect(),
            Self::Str(text) => text.chars().map(|c| Self::Str(c.into())).collect(),
            _ => Vec::new(),
        }
    }

    pub fn list(&mut self) -> &mut Vec<Value> {
        let Self::List(list) = self else { panic!("{self:?} is not a list") };
        list
    }

    pub fn dict(&mut self) -> &mut BTreeMap<String, Value> {
        let Self::Dict(dict) = self else { panic!("{self:?} is not a dict") };
        dict
    }

    /// A field or element, by position or key.
    pub fn part(&mut self, key: &Value) -> Flow<&mut Value> {
        let part = match self {
            Self::Dict(entries) => entries.get_mut(&key.text()),
            Self::List(parts) | Self::Variant(_, parts) | Self::Record(_, parts) => {
                let index = if key.int() < 0 { key.int() + parts.len() as i64 } else { key.int() };
                parts.get_mut(index as usize)
            }
            _ => panic!("{key:?} is not a part of anything"),
        };
        part.ok_or(Exit::Discard)
    }

    pub fn call(&self, machine: &mut Machine, argument: Value) -> Flow<Value> {
        let Self::Function(Closure(call)) = self else { panic!("{self:?} is not a function") };
        call(machine, argument)
    }

    /// The sum of `weight` over this value and all that is in it.
    fn total(&self, weight: fn(&Value) -> usize) -> usize {
        let inside = match self {
            Self::List(parts) | Self::Variant(_, parts) | Self::Record(_, parts) => {
                parts.iter().map(|it| it.total(weight)).sum()
            }
            Self::Dict(entries) => entries.values().map(|it| it.total(weight)).sum(),
            _ => 0,
        };
        weight(self) + inside
    }

    pub fn bounded(self) -> Flow<Self> {
        let size = self.total(|it| if let Self::Str(text) = it { 1 + text.len() / 4 } else { 1 });
        if size > 300 { Err(Exit::Discard) } else { Ok(self) }
    }
}

impl Debug for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(n) => n.fmt(f),
            Self::Bool(b) => b.fmt(f),
            Self::Str(text) => text.fmt(f),
            Self::List(list) => list.fmt(f),
            Self::Dict(dict) => dict.fmt(f),
            Self::Variant(name, parts) => {
                parts.iter().fold(&mut f.debug_tuple(name), |it, part| it.field(part)).finish()
            }
            Self::Record(name, fields) => {
                let mut record = f.debug_struct(name);
                fields
                    .iter()
                    .enumerate()
                    .fold(&mut record, |it, (at, field)| it.field(&format!("f{at}"), field))
                    .finish()
            }
            Self::Function(_) => f.write_str("<function>"),
        }
    }
}

/// A variable, or a part of one. A `mut` parameter is its caller's address.
#[derive(Clone)]
pub struct Address {
    cell: Rc<RefCell<Value>>,
    pub path: Vec<Value>,
}

impl Address {
    pub fn new(value: Value) -> Self {
        Self { cell: Rc::new(RefCell::new(value)), path: Vec::new() }
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut Value) -> Flow<T>) -> Flow<T> {
        let mut root = self.cell.borrow_mut();
        change(self.path.iter().try_fold(&mut *root, |value, key| value.part(key))?)
    }

    pub fn get(&self) -> Flow<Value> {
        self.change(|value| value.clone().bounded())
    }

    pub fn set(&self, new: Value) -> Flow<()> {
        self.change(|value| Ok(std::mem::replace(value, new))).map(drop)
    }

    pub fn has_root_of(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.cell, &other.cell)
    }
}

/// Variables by number. No two have the same, whatever they are called.
pub type Frame = HashMap<usize, Address>;

#[derive(Default)]
pub struct Machine {
    pub frame: Frame,
    pub statics: Frame,
    /// What a `mut` parameter or a loop is changing. To change a static by its name meanwhile has no set meaning.
    pub lent: Vec<Address>,
    pub output: Vec<Line>,
    steps: usize,
    calls: usize,
}

/// A line that the program must print.
pub struct Line {
    pub text: String,
    /// Whether it shows a dict of several entries, whose order is open.
    pub unordered: bool,
}

impl Machine {
    pub fn bind(&mut self, variable: usize, value: Value) {
        self.frame.insert(variable, Address::new(value));
    }

    pub fn print(&mut self, values: &[Value]) {
        let several = |value: &Value| usize::from(matches!(value, Value::Dict(dict) if dict.len() > 1));
        let text = values.iter().map(Value::text).collect::<Vec<_>>().join(" ");
        self.output.push(Line { text, unordered: values.iter().any(|value| value.total(several) > 0) });
    }

    /// Runs a function's body with its own variables.
    pub fn enter(&mut self, frame: Frame, body: impl FnOnce(&mut Self) -> Flow<Value>) -> Flow<Value> {
        // A closure in a static can come to call itself.
        if self.calls > 20 {
            return Err(Exit::Discard);
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        self.calls += 1;
        let outcome = body(self);
        self.calls -= 1;
        self.frame = outer;
        if let Err(Exit::Return(value)) = outcome { Ok(value) } else { outcome }
    }

    /// Runs `work` while the addresses are being changed.
    pub fn lending<T>(&mut self, addresses: &[Address], work: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        let before = self.lent.len();
        self.lent.extend_from_slice(addresses);
        let outcome = work(self);
        self.lent.truncate(before);
        outcome
    }
}

impl Line {
    pub fn matches(&self, printed: &str) -> bool {
        let sorted = |text: &str| {
            let mut words: Vec<String> =
                text.split_inclusive(|c: char| !c.is_alphanumeric()).map(String::from).collect();
            words.iter_mut().for_each(|word| word.retain(char::is_alphanumeric));
            words.sort();
            words
        };
        self.text == printed || (self.unordered && sorted(&self.text) == sorted(printed))
    }
}
