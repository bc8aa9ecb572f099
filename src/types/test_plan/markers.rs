//! Reading the decorators of `std.testing` from a function.

use super::Scope;
use super::condition::{Condition, Host};
use crate::db::{Db, Name};
use crate::hir::{self, Arg, BodyId, Expr, ExprKind, Ident, ItemId, Literal, Loc, Module, Owner, StmtKind, Symbol};
use crate::types::codes::TEST_MARKER;
use crate::types::display::count;
use crate::types::{Report, const_value, prelude, resolve};

/// What a function's decorators say.
#[derive(Debug, Default)]
pub struct Markers {
    pub test: bool,
    /// Its scope, and whether it is `autouse`.
    pub fixture: Option<(Scope, bool)>,
    pub marks: Marks,
    pub tables: Vec<Table>,
}

/// How a case is to be treated. Each condition has its reason, which may be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    pub slow: bool,
    skip: Vec<(Condition, String)>,
    xfail: Vec<(Condition, String)>,
}

/// One `@parametrize`.
#[derive(Debug)]
pub struct Table {
    pub body: BodyId,
    pub names: Vec<Name>,
    pub rows: Vec<Row>,
}

#[derive(Debug)]
pub struct Row {
    pub label: String,
    pub marks: Marks,
}

impl Marks {
    /// The reason to skip the case, if there is one.
    pub fn skipped(&self, host: &Host) -> Option<&str> {
        first_that_holds(&self.skip, host)
    }

    /// The reason to expect a failure, if there is one.
    pub fn expected_to_fail(&self, host: &Host) -> Option<&str> {
        first_that_holds(&self.xfail, host)
    }

    pub fn add(&mut self, other: &Self) {
        self.slow |= other.slow;
        self.skip.extend_from_slice(&other.skip);
        self.xfail.extend_from_slice(&other.xfail);
    }
}

fn first_that_holds<'a>(marks: &'a [(Condition, String)], host: &Host) -> Option<&'a str> {
    marks.iter().find(|(condition, _)| condition.holds(host)).map(|(_, reason)| reason.as_str())
}

impl Markers {
    pub fn read(db: &dyn Db, id: ItemId, reports: &mut Vec<Report>) -> Self {
        let function = super::def(id).function;
        let mut markers = Self::default();
        for (index, decorator) in (0..).zip(&hir::function(db, function).decorators) {
            let Some(name) = prelude::marker(db, id.module, decorator) else { continue };
            let at = |spot| Loc { owner: Owner::Item(id), spot };
            let args = (0..).zip(&decorator.args).filter(|(_, arg)| !matches!(arg.value, hir::DecoratorValue::Type(_)));
            let args = args.filter_map(|(position, arg)| {
                Some((arg.name.map(|it| it.name), Written::body(db, BodyId::DecoratorArg(function, index, position))?))
            });
            let call = Call { name, loc: at(decorator.spot), args: args.collect() };
            reports.extend(markers.apply(id, &call).err().map(|report| *report));
        }
        markers
    }

    fn apply(&mut self, id: ItemId, call: &Call) -> Outcome<()> {
        match call.name {
            "test" => self.test = call.bind([]).map(|[]| true)?,
            "fixture" => {
                let [scope, autouse] = call.bind(["scope", "autouse"])?;
                let read = scope.map_or(Ok(Scope::Function), read_scope);
                let autouse = autouse.map_or(Ok(false), Written::boolean);
                // It is a fixture even if an argument is wrong, so that its users are not reported as well.
                self.fixture = Some((*read.as_ref().unwrap_or(&Scope::Session), *autouse.as_ref().unwrap_or(&false)));
                read.and(autouse)?;
            }
            "parametrize" => return self.parametrize(id, call),
            _ => return mark(&mut self.marks, call),
        }
        Ok(())
    }

    fn parametrize(&mut self, id: ItemId, call: &Call) -> Outcome<()> {
        let [names, values, ids] = call.bind(["argnames", "argvalues", "ids"])?;
        let example = "write it as in `@parametrize(\"a, b\", [(1, 2), (3, 4)])`";
        let Some((names, values)) = names.zip(values) else {
            return Err(error(call.loc, "`parametrize` needs the names of parameters and a list of values", example));
        };
        let listed = names.text()?;
        let listed: Vec<Name> = listed.split(',').map(str::trim).filter(|it| !it.is_empty()).map(Name::from).collect();
        let earlier: Vec<Name> = self.tables.iter().flat_map(|table| &table.names).copied().collect();
        // The table counts even if it is wrong, so that its parameters are not taken for fixtures.
        self.tables.push(Table { body: values.body, names: listed.clone(), rows: Vec::new() });

        if listed.is_empty() {
            return Err(error(names.loc(), "`parametrize` names no parameter", example));
        }
        let params = &hir::function(names.db, super::def(id).function).params;
        for (index, name) in listed.iter().enumerate() {
            if !params.iter().any(|param| param.name.name == *name) {
                let message = format!("`{}` has no parameter `{name}`", id.name);
                return Err(error(names.loc(), message, "add the parameter, or correct the name"));
            }
            if earlier.contains(name) || listed[..index].contains(name) {
                return Err(error(names.loc(), format!("`{name}` is parametrized twice"), "keep one of the two"));
            }
        }

        let rows = values.elements()?.into_iter().map(|entry| row(entry, listed.len()));
        let mut rows = rows.collect::<Outcome<Vec<Row>>>()?;
        if let Some(ids) = ids {
            let labels = ids.elements()?;
            if labels.len() != rows.len() {
                let message = format!("this names {}, but the list has {}", count(labels.len(), "case"), rows.len());
                return Err(error(ids.loc(), message, "give each case one id"));
            }
            for (row, label) in rows.iter_mut().zip(labels) {
                row.label = label.text()?;
            }
        }
        self.tables.last_mut().expect("it was added above").rows = rows;
        Ok(())
    }
}

/// Applies a marker that may also stand in `param_case(.., marks=[..])`. Unknown decorators are reported elsewhere.
fn mark(marks: &mut Marks, call: &Call) -> Outcome<()> {
    let reason = |reason: Option<Written>| reason.map_or(Ok(String::new()), Written::text);
    let list = if call.name.starts_with("skip") { &mut marks.skip } else { &mut marks.xfail };
    match call.name {
        "skip" | "xfail" => list.push((Condition::ALWAYS, reason(call.bind(["reason"])?[0])?)),
        "skipif" | "xfailif" => {
            let [Some(condition), why] = call.bind(["condition", "reason"])? else {
                let help = format!("write it as in `@{}(platform() == \"windows\", reason=\"..\")`", call.name);
                return Err(error(call.loc, format!("`{}` needs a condition", call.name), help));
            };
            list.push((Condition::read(condition)?, reason(why)?));
        }
        "slow" => marks.slow = call.bind([]).map(|[]| true)?,
        // Tests run one at a time and for as long as they take, so these change nothing.
        "serial" => drop(call.bind([])?),
        "mark" | "resource" => drop(reason(call.bind(["name"])?[0])?),
        "timeout" => drop(call.bind(["duration"])?),
        _ => {}
    }
    Ok(())
}

/// The marks that a single case may have.
const CASE_MARKS: [&str; 9] = ["skip", "skipif", "xfail", "xfailif", "slow", "serial", "mark", "resource", "timeout"];

fn row(entry: Written, width: usize) -> Outcome<Row> {
    let mut marks = Marks::default();
    let Some(call) = entry.call().filter(|call| call.name == "param_case") else {
        return Ok(Row { label: label(entry, width), marks });
    };
    let [Some(value), id, listed] = call.bind(["value", "id", "marks"])? else {
        return Err(error(call.loc, "`param_case` needs a value", "write it as in `param_case(3, id=\"three\")`"));
    };
    for written in listed.map_or(Ok(Vec::new()), Written::elements)? {
        let Some(call) = written.call().filter(|call| CASE_MARKS.contains(&call.name)) else {
            return Err(error(written.loc(), "this is not a mark", "use `skip(..)`, `xfail(..)` or `slow`"));
        };
        mark(&mut marks, &call)?;
    }
    Ok(Row { label: id.map_or_else(|| Ok(label(value, width)), Written::text)?, marks })
}

/// The display forms of an entry's values.
fn label(entry: Written, width: usize) -> String {
    let show = |value: &Expr| match &value.kind {
        ExprKind::Literal(Literal::None) => "None".into(),
        ExprKind::Literal(Literal::Bool(value)) => value.to_string(),
        ExprKind::Literal(Literal::Int { magnitude, negative }) => {
            format!("{}{magnitude}", if *negative { "-" } else { "" })
        }
        ExprKind::Literal(Literal::Float(bits)) => f64::from_bits(*bits).to_string(),
        ExprKind::Literal(Literal::Str(text)) => text.clone(),
        ExprKind::Literal(Literal::Bytes(bytes)) => format!("{bytes:?}"),
        _ => "?".to_owned(),
    };
    match &entry.expr.kind {
        _ if width == 1 => show(entry.expr),
        ExprKind::Tuple(values) => values.iter().map(show).collect::<Vec<_>>().join("-"),
        _ => vec!["?"; width].join("-"),
    }
}

fn read_scope(written: Written) -> Outcome<Scope> {
    match written.text()?.as_str() {
        "function" => Ok(Scope::Function),
        "module" => Ok(Scope::Module),
        "session" => Ok(Scope::Session),
        other => {
            Err(error(written.loc(), format!("unknown scope `{other}`"), "use \"function\", \"module\" or \"session\""))
        }
    }
}

pub type Outcome<T> = Result<T, Box<Report>>;

pub fn error(loc: Loc, message: impl Into<String>, help: impl std::fmt::Display) -> Box<Report> {
    Box::new(Report::error(TEST_MARKER, message).at(loc).help(help))
}

/// A marker with its arguments, as a decorator or as an expression.
pub struct Call<'db> {
    pub name: &'static str,
    pub loc: Loc,
    args: Vec<(Option<Name>, Written<'db>)>,
}

impl<'db> Call<'db> {
    /// The argument for each of the marker's parameters.
    pub fn bind<const N: usize>(&self, params: [&str; N]) -> Outcome<[Option<Written<'db>>; N]> {
        let mut bound = [None; N];
        for (position, &(name, value)) in self.args.iter().enumerate() {
            let index = name.map_or(Some(position), |name| params.iter().position(|&param| name == param));
            let Some(slot @ None) = index.and_then(|index| bound.get_mut(index)) else {
                let help = match N {
                    0 => "it takes none".into(),
                    _ => format!("it takes `{}`", params.join("`, `")),
                };
                return Err(error(value.loc(), format!("`{}` does not take this argument", self.name), help));
            };
            *slot = Some(value);
        }
        Ok(bound)
    }
}

/// An expression that is read rather than run.
#[derive(Clone, Copy)]
pub struct Written<'db> {
    db: &'db dyn Db,
    body: BodyId,
    pub expr: &'db Expr,
}

impl<'db> Written<'db> {
    fn body(db: &'db dyn Db, body: BodyId) -> Option<Self> {
        let StmtKind::Expr(expr) = &hir::body(db, body).block.first()?.kind else { return None };
        Some(Self { db, body, expr })
    }

    pub fn part(self, expr: &'db Expr) -> Self {
        Self { expr, ..self }
    }

    pub fn loc(self) -> Loc {
        Loc { owner: Owner::Body(self.body), spot: self.expr.spot }
    }

    fn module(self) -> Module {
        self.body.item().module
    }

    /// The names of `a.b.c`.
    fn path(self) -> Option<Vec<Ident>> {
        match &self.expr.kind {
            ExprKind::Name(name) => Some(vec![*name]),
            ExprKind::Member { base, name, .. } => Some([self.part(base).path()?, vec![*name]].concat()),
            _ => None,
        }
    }

    /// The const that this names.
    fn constant(self) -> Option<ItemId> {
        let Ok(Symbol::Item(id)) = resolve::path(self.db, self.module(), &self.path()?) else { return None };
        matches!(hir::item(self.db, id).kind, hir::ItemKind::Const { .. }).then_some(id)
    }

    /// `name(..)` or a bare `name`, as the marker that it would be after an `@`.
    pub fn call(self) -> Option<Call<'db>> {
        let (callee, args): (Self, &[Arg]) = match &self.expr.kind {
            ExprKind::Call { callee, args } => (self.part(callee), args),
            _ => (self, &[]),
        };
        let decorator = hir::Decorator { path: callee.path()?, spot: self.expr.spot, args: Vec::new() };
        let args = args.iter().map(|arg| (arg.name.map(|it| it.name), self.part(&arg.value))).collect();
        Some(Call { name: prelude::marker(self.db, self.module(), &decorator)?, loc: self.loc(), args })
    }

    /// A literal, or the value of a const.
    pub fn literal(self) -> Option<&'db Literal> {
        match &self.expr.kind {
            ExprKind::Literal(literal) => Some(literal),
            _ => const_value(self.db, self.constant()?),
        }
    }

    pub fn text(self) -> Outcome<String> {
        let Some(Literal::Str(text)) = self.literal() else { return Err(self.expected("a string")) };
        Ok(text.clone())
    }

    fn boolean(self) -> Outcome<bool> {
        let Some(Literal::Bool(value)) = self.literal() else { return Err(self.expected("`true` or `false`")) };
        Ok(*value)
    }

    /// The elements of a list in brackets, here or as the value of a const.
    pub fn elements(self) -> Outcome<Vec<Self>> {
        let list = self.constant().and_then(|id| Self::body(self.db, BodyId::Initializer(id))).unwrap_or(self);
        let ExprKind::List(elements) = &list.expr.kind else { return Err(self.expected("a list in brackets")) };
        Ok(elements.iter().map(|element| list.part(element)).collect())
    }

    fn expected(self, what: &str) -> Box<Report> {
        error(
            self.loc(),
            format!("expected {what}"),
            "tests are collected before any code runs, so write it out or name a const",
        )
    }
}
