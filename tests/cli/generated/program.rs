//! A program's types, statics and functions.
//!
//! Two invariants keep most runs from faulting: no list is empty, and every dict has the key `"a"`.

use std::rc::Rc;

use super::machine::{Address, Exit, Line, Machine, Stmt, Value};

/// Generic functions that every program has.
const HELPERS: &str = "\
def same[T](value: T) -> T:
    return value

def pick[T](first: bool, a: T, b: T) -> T:
    if first:
        return a
    return b

def twice[T](value: T) -> list[T]:
    return [value, value]

def apply[A, B](f: (A) -> B, value: A) -> B:
    return f(value)

def exchange[T](mut slot: T, value: T) -> T:
    old = slot
    slot = value
    return old
";

#[derive(Clone, PartialEq)]
pub enum Ty {
    Int,
    Bool,
    Str,
    List(Rc<Ty>),
    /// With `str` keys.
    Dict(Rc<Ty>),
    Option(Rc<Ty>),
    /// With `str` errors.
    Result(Rc<Ty>),
    Pair(Rc<Ty>, Rc<Ty>),
    Function(Rc<Ty>, Rc<Ty>),
    /// By index into [`Generator::declared`].
    Declared(usize),
}

pub struct Declared {
    pub name: String,
    pub shape: Shape,
    /// For `Name[T]`, the one argument that the program gives it. It is the type of the first field or payload.
    argument: Option<Ty>,
    methods: String,
}

#[derive(Clone)]
pub enum Shape {
    Record(Vec<Ty>),
    Newtype(Ty),
    /// The payloads of each variant. The first variant does not hold the enum.
    Enum(Vec<Vec<Ty>>),
}

#[derive(Clone)]
pub struct Variable {
    pub id: usize,
    pub name: String,
    pub ty: Ty,
    /// The variable whose storage this is: itself, unless it is another name for a static or a loop's element.
    pub root: usize,
    pub is_static: bool,
    pub assignable: bool,
    pub changeable: bool,
}

pub struct Function {
    pub name: String,
    pub is_method: bool,
    pub is_async: bool,
    /// Those that are `changeable` are declared `mut`.
    pub params: Vec<Variable>,
    pub result: Option<Ty>,
    pub body: Stmt,
}

/// What surrounds the code that is being generated.
#[derive(Clone, Default)]
pub struct Context {
    pub variables: Vec<Variable>,
    pub result: Option<Ty>,
    pub in_loop: bool,
    pub in_async: bool,
    /// No call or other effect may be generated.
    pub constant: bool,
}

pub struct Generator {
    pub rng: fastrand::Rng,
    pub declared: Vec<Declared>,
    /// The types that variables have. There are few, so that values meet often.
    pub types: Vec<Ty>,
    pub functions: Vec<Rc<Function>>,
    pub context: Context,
    variables: usize,
}

pub struct Program {
    pub source: String,
    pub output: Vec<Line>,
}

/// A program of up to `scenarios` independent parts, which share some helpers. One seed in eight gives an async one.
pub fn generate(seed: u64, scenarios: usize) -> Program {
    let mut generator = Generator {
        rng: fastrand::Rng::with_seed(seed),
        declared: Vec::new(),
        types: vec![Ty::Int, Ty::Str, Ty::List(Ty::Int.into()), Ty::List(Ty::Str.into())],
        functions: Vec::new(),
        context: Context::default(),
        variables: 0,
    };
    let is_async = seed % 8 == 7;
    let (def, call) = if is_async { ("async def", "await ") } else { ("def", "") };
    (0..9).for_each(|_| generator.add_type());
    let (mut source, reset) = generator.statics();
    source += &format!("\ndef reset() -> None:\n{}\n{HELPERS}", reset.text);
    for _ in 0..10 {
        source += &generator.function(is_async);
    }

    let mut output = Vec::new();
    let mut main = format!("\n{def} main() -> None:\n    pass\n");
    for number in 0..scenarios {
        let Some((body, lines)) = (0..50).find_map(|_| generator.scenario(&reset, is_async)) else { continue };
        source += &format!("\n{def} scenario{number}() -> None:\n{}", body.text);
        main += &format!("    reset()\n    println(\"scenario{number}\")\n    {call}scenario{number}()\n");
        output.push(Line { text: format!("scenario{number}"), unordered: false });
        output.extend(lines);
    }
    let declarations: String = (0..generator.declared.len()).map(|index| generator.declaration(index)).collect();
    Program { source: declarations + &source + &main, output }
}

impl Generator {
    pub fn one_in(&mut self, n: usize) -> bool {
        self.rng.usize(..n) == 0
    }

    pub fn choose<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        self.rng.choice(choices).cloned()
    }

    pub fn any_type(&mut self) -> Ty {
        self.rng.choice(&self.types).unwrap().clone()
    }

    /// A type that can be printed and compared.
    pub fn data_type(&mut self) -> Ty {
        loop {
            let ty = self.any_type();
            if !self.holds(&ty, |it| matches!(it, Ty::Function(..))) {
                return ty;
            }
        }
    }

    /// Whether a type or one inside it passes a test.
    pub fn holds(&self, ty: &Ty, test: fn(&Ty) -> bool) -> bool {
        let own = |part: &&Ty| *part != ty && **part != Ty::Option(ty.clone().into());
        let parts: Vec<&Ty> = match ty {
            Ty::List(a) | Ty::Dict(a) | Ty::Option(a) | Ty::Result(a) => vec![a],
            Ty::Pair(a, b) | Ty::Function(a, b) => vec![a, b],
            Ty::Declared(index) => match &self.declared[*index].shape {
                Shape::Record(fields) => fields.iter().filter(own).collect(),
                Shape::Newtype(inner) => vec![inner],
                Shape::Enum(variants) => variants.iter().flatten().filter(own).collect(),
            },
            _ => Vec::new(),
        };
        test(ty) || parts.into_iter().any(|part| self.holds(part, test))
    }

    pub fn name(&self, ty: &Ty) -> String {
        match ty {
            Ty::Int => "int".into(),
            Ty::Bool => "bool".into(),
            Ty::Str => "str".into(),
            Ty::List(a) => format!("list[{}]", self.name(a)),
            Ty::Dict(a) => format!("dict[str, {}]", self.name(a)),
            Ty::Option(a) => format!("Option[{}]", self.name(a)),
            Ty::Result(a) => format!("Result[{}, str]", self.name(a)),
            Ty::Pair(a, b) => format!("({}, {})", self.name(a), self.name(b)),
            Ty::Function(a, b) => format!("({}) -> {}", self.name(a), self.name(b)),
            Ty::Declared(index) => match &self.declared[*index] {
                Declared { name, argument: Some(argument), .. } => format!("{name}[{}]", self.name(argument)),
                declared => declared.name.clone(),
            },
        }
    }

    fn add_type(&mut self) {
        let (a, b) = (self.data_type(), self.data_type());
        let own = Ty::Declared(self.declared.len());
        let ty = match self.rng.usize(..15) {
            0 | 1 => Ty::List(self.any_type().into()),
            2 | 3 => Ty::Dict(a.into()),
            4 => Ty::Option(self.any_type().into()),
            5 => Ty::Result(a.into()),
            6 => Ty::Pair(a.into(), b.into()),
            7 => Ty::Function(a.into(), b.into()),
            8 => self.declare(Shape::Newtype(a), None),
            9 | 10 => {
                let argument = self.one_in(3).then(|| a.clone());
                let last = if self.one_in(2) { vec![own.clone(), b.clone(), own] } else { vec![Ty::Str, b.clone()] };
                let argument = argument.filter(|_| last.len() == 2);
                self.declare(Shape::Enum(vec![vec![a], Vec::new(), vec![b], last]), argument)
            }
            11 => self.declare(Shape::Record(vec![a, Ty::Option(own.into())]), None),
            _ => {
                let (argument, last) = (self.one_in(3).then(|| a.clone()), self.any_type());
                self.declare(Shape::Record(vec![a, b, last]), argument)
            }
        };
        self.types.push(ty);
    }

    fn declare(&mut self, shape: Shape, argument: Option<Ty>) -> Ty {
        let name = format!("Type{}", self.declared.len());
        self.declared.push(Declared { name, shape, argument, methods: String::new() });
        Ty::Declared(self.declared.len() - 1)
    }

    fn declaration(&self, index: usize) -> String {
        let Declared { name, shape, argument, methods } = &self.declared[index];
        let part = |first: bool, ty| if first && argument.is_some() { "T".into() } else { self.name(ty) };
        let name = if argument.is_some() { format!("{name}[T]") } else { name.clone() };
        let (header, members): (_, Vec<String>) = match shape {
            Shape::Newtype(inner) => (format!("type {name} = newtype {}", self.name(inner)), vec!["pass".into()]),
            Shape::Record(fields) => (
                format!("{} {name}", ["model", "class"][index % 2]),
                fields.iter().enumerate().map(|(at, ty)| format!("f{at}: {}", part(at == 0, ty))).collect(),
            ),
            Shape::Enum(variants) => {
                let variant = |(at, payload): (usize, &Vec<Ty>)| {
                    let payload: Vec<String> = payload
                        .iter()
                        .map(|ty| if at == 0 && argument.is_some() { "T".into() } else { self.name(ty) })
                        .collect();
                    with_payload(&format!("V{at}"), &payload)
                };
                (format!("enum {name}"), variants.iter().enumerate().map(variant).collect())
            }
        };
        let comparable = !self.holds(&Ty::Declared(index), |it| matches!(it, Ty::Function(..)));
        let derive = if comparable { "@derive(Eq)\n" } else { "" };
        format!("{derive}{header}:\n{}\n", indent(&(members.join("\n") + "\n" + methods)))
    }

    /// A variable that is not in scope yet.
    pub fn variable(&mut self, ty: Ty, assignable: bool, changeable: bool) -> Variable {
        self.variables += 1;
        let id = self.variables;
        Variable { id, name: format!("v{id}"), ty, root: id, is_static: false, assignable, changeable }
    }

    /// Generates something with the context as `change` leaves it, and then restores the context.
    pub fn within<T>(&mut self, change: impl FnOnce(&mut Context), generate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.context.clone();
        change(&mut self.context);
        let generated = generate(self);
        self.context = outer;
        generated
    }

    /// The declarations of the statics, and the code that gives them their first values again.
    fn statics(&mut self) -> (String, Stmt) {
        let (mut source, mut resets) = (String::new(), Vec::new());
        for _ in 0..3 {
            let ty = self.any_type();
            let value = self.within(|it| *it = Context { constant: true, ..Context::default() }, |it| it.expr(&ty, 1));
            let variable = Variable { is_static: true, ..self.variable(ty, true, true) };
            source += &format!("static {}: {} = {}\n", variable.name, self.name(&variable.ty), value.text);
            resets.push(Stmt::new(format!("{} = {}\n", variable.name, value.text), move |machine| {
                let address = Address::new(value.run(machine)?);
                machine.statics.insert(variable.id, address);
                Ok(())
            }));
            self.context.variables.push(variable);
        }
        (source, block(resets))
    }

    /// Adds a function or a method, and returns the text that belongs at the top level.
    fn function(&mut self, may_be_async: bool) -> String {
        let owner = self.any_type();
        let owner = if let Ty::Declared(index) = owner { Some(index) } else { None };
        let owner = owner.filter(|&index| self.declared[index].argument.is_none());
        let mut types = Vec::from_iter(owner.map(Ty::Declared));
        types.extend((0..self.rng.usize(1..4)).map(|_| self.any_type()));
        let mut params = Vec::new();
        for ty in types {
            let mutable = self.rng.usize(..5) < 2 && !matches!(ty, Ty::Pair(..));
            params.push(self.variable(ty, mutable, mutable));
        }
        let mut written: Vec<String> = params.iter().map(|it| format!("{}: {}", it.name, self.name(&it.ty))).collect();
        if owner.is_some() {
            (params[0].name, params[0].assignable, written[0]) = ("self".into(), false, "self".into());
        }
        for (written, _) in written.iter_mut().zip(&params).filter(|(_, param)| param.changeable) {
            written.insert_str(0, "mut ");
        }

        let result = (!self.one_in(5)).then(|| self.any_type());
        let is_async = may_be_async && self.one_in(2);
        let enter = |context: &mut Context| {
            context.variables.extend(params.clone());
            (context.result, context.in_async) = (result.clone(), is_async);
        };
        let body = self.within(enter, |it| {
            let mut stmts: Vec<Stmt> = (0..it.rng.usize(1..4)).map(|_| it.stmt(2)).collect();
            stmts.push(it.return_stmt());
            block(stmts)
        });

        let name = format!("fun{}", self.functions.len());
        let returns = result.as_ref().map_or("None".into(), |ty| self.name(ty));
        let def = if is_async { "async def" } else { "def" };
        let text = format!("\n{def} {name}({}) -> {returns}:\n{}", written.join(", "), body.text);
        self.functions.push(Rc::new(Function { name, is_method: owner.is_some(), is_async, params, result, body }));
        let Some(owner) = owner else { return text };
        self.declared[owner].methods += &text;
        String::new()
    }

    /// A function's body and what it prints, unless its run has to be discarded.
    fn scenario(&mut self, reset: &Stmt, is_async: bool) -> Option<(Stmt, Vec<Line>)> {
        let body = self.within(
            |it| it.in_async = is_async,
            |it| {
                let mut stmts: Vec<Stmt> = (0..5).map(|_| it.declare_variable()).collect();
                stmts.extend((0..5).map(|_| it.stmt(2)));
                // Only some variables are shown, so that the others have a last use at which to be moved.
                for variable in it.context.variables.clone() {
                    if it.rng.usize(..3) > 0 {
                        stmts.push(it.observe(&variable));
                    }
                }
                block(stmts)
            },
        );
        let mut machine = Machine::default();
        let outcome = reset.run(&mut machine).and_then(|()| body.run(&mut machine));
        (!matches!(outcome, Err(Exit::Discard))).then_some((body, machine.output))
    }
}

impl Variable {
    /// Whether a `mut` parameter of this type is the caller's variable rather than a copy.
    pub fn is_lent(&self) -> bool {
        self.changeable && !matches!(self.ty, Ty::Int | Ty::Bool)
    }
}

/// Statements in order, indented.
pub fn block(stmts: Vec<Stmt>) -> Stmt {
    let text: String = stmts.iter().map(|stmt| stmt.text.as_str()).collect();
    Stmt::new(indent(&text), move |machine| stmts.iter().try_for_each(|stmt| stmt.run(machine)))
}

pub fn indent(text: &str) -> String {
    text.lines().map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") }).collect()
}

/// `Name`, or `Name(a, b)`.
pub fn with_payload(name: &str, payload: &[String]) -> String {
    if payload.is_empty() { name.into() } else { format!("{name}({})", payload.join(", ")) }
}

pub fn int(n: usize) -> Value {
    Value::Int(n as i64)
}
