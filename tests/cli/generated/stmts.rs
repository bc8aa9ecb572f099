//! Statements. `depth` is how much further their blocks may nest.

use std::rc::Rc;

use super::machine::{Address, Code, Exit, Expr, Flow, Machine, Stmt, Value};
use super::places::Place;
use super::program::{Context, Generator, Shape, Ty, Variable, block, indent, int, with_payload};

/// Says whether a value fits, and binds its parts if so.
type Pattern = (String, Rc<dyn Fn(&mut Machine, &Value) -> bool>);

impl Generator {
    pub fn stmt(&mut self, depth: usize) -> Stmt {
        loop {
            let found = match self.rng.usize(..if depth == 0 { 14 } else { 26 }) {
                0..=2 => Some(self.declare_variable()),
                3 | 4 => self.assign(),
                5 => self.update(),
                6 | 7 => self.change_in_place(),
                8 | 9 => self.call(|_| true, 1).map(discard),
                10 => self.choose(&self.context.variables.clone()).map(|variable| self.observe(&variable)),
                11 => self.swap(),
                12 => self.leave(),
                13 => self.unpack().or_else(|| self.alias()),
                14 | 15 => Some(self.branch(depth - 1)),
                16..=18 => self.for_loop(depth - 1),
                19 => Some(self.while_loop(depth - 1)),
                20 => Some(self.pair_loop(depth - 1)),
                21 => self.shared_closure(),
                22 => self.cursor(depth - 1),
                _ => self.match_stmt(depth - 1),
            };
            if let Some(stmt) = found {
                return stmt;
            }
        }
    }

    fn body(&mut self, depth: usize, enter: impl FnOnce(&mut Context)) -> Stmt {
        self.within(enter, |it| block((0..it.rng.usize(1..4)).map(|_| it.stmt(depth)).collect()))
    }

    pub fn declare_variable(&mut self) -> Stmt {
        let ty = self.any_type();
        let annotated = self.rng.bool();
        let value = if annotated { self.expr(&ty, 2) } else { self.operand(&ty, 2) };
        let is_static = self.context.variables.iter().any(|it| it.is_static && it.name == value.text);
        let value = if is_static { value.written("$.clone()") } else { value };

        let mutable = !self.one_in(3) && !matches!(ty, Ty::Pair(..));
        let mut variable = self.variable(ty, mutable, mutable);
        let locals = &self.context.variables;
        let hidden = self.rng.choice(locals).filter(|it| !it.is_static && it.name != "self").map(|it| it.name.clone());
        if let Some(name) = hidden.filter(|_| self.one_in(5)) {
            self.context.variables.retain(|it| it.name != name);
            variable.name = name;
        }
        let annotation = if annotated { format!(": {}", self.name(&variable.ty)) } else { String::new() };
        let text = format!("{} {}{annotation} = {}\n", if mutable { "mut" } else { "let" }, variable.name, value.text);
        self.context.variables.push(variable.clone());
        Stmt::new(text, move |machine| value.run(machine).map(|value| machine.bind(variable.id, value)))
    }

    /// `let name = STATIC` is another name for the cell.
    fn alias(&mut self) -> Option<Stmt> {
        let cell = self.rng.choice(&self.context.variables)?.clone();
        let is_record = |index: usize| matches!(self.declared[index].shape, Shape::Record(_));
        let shares =
            matches!(cell.ty, Ty::List(_) | Ty::Dict(_)) || matches!(cell.ty, Ty::Declared(it) if is_record(it));
        if !cell.is_static || cell.id != cell.root || !shares {
            return None;
        }
        let alias = Variable { root: cell.root, is_static: true, ..self.variable(cell.ty, false, cell.changeable) };
        let text = format!("let {} = {}\n", alias.name, cell.name);
        self.context.variables.push(alias);
        Some(Stmt::new(text, |_| Ok(())))
    }

    fn unpack(&mut self) -> Option<Stmt> {
        let ty = self.any_type();
        let Ty::Pair(a, b) = &ty else { return None };
        let pair = self.operand(&ty, 2);
        let [a, b] = [a, b].map(|ty| self.variable(Ty::clone(ty), false, false));
        self.context.variables.extend([a.clone(), b.clone()]);
        Some(Stmt::new(format!("{}, {} = {}\n", a.name, b.name, pair.text), move |machine| {
            let parts = pair.run(machine)?.parts();
            [a.id, b.id].into_iter().zip(parts).for_each(|(id, part)| machine.bind(id, part));
            Ok(())
        }))
    }

    fn target(&mut self, wanted: impl Fn(&Ty) -> bool, depth: usize) -> Option<Place> {
        self.place(wanted, Some(&[]), depth).filter(|place| place.assignable)
    }

    fn assign(&mut self) -> Option<Stmt> {
        let place = self.target(|_| true, 1)?;
        let (address, value) = (place.address(), self.expr(&place.ty, 2));
        Some(Stmt::new(format!("{} = {}\n", address.text, value.text), move |machine| {
            let value = value.run(machine)?;
            address.run(machine)?.set(value)
        }))
    }

    fn swap(&mut self) -> Option<Stmt> {
        let a = self.target(|_| true, 0)?;
        let b = self.target(|ty| *ty == a.ty, 0)?;
        let text = format!("{0}, {1} = {1}, {0}\n", a.text(), b.text());
        let (values, targets) = (Expr::apply("", vec![b.read(), a.read()], Value::List), [a.address(), b.address()]);
        Some(Stmt::new(text, move |machine| {
            let values = values.run(machine)?.parts();
            targets.iter().zip(values).try_for_each(|(target, value)| target.run(machine)?.set(value))
        }))
    }

    /// `place += value`. The language does not say which comes first if the value changes the place.
    fn update(&mut self) -> Option<Stmt> {
        let place = self.target(|ty| matches!(ty, Ty::Int | Ty::Str | Ty::List(_)), 1)?;
        let (address, value) = (place.address(), self.expr(&place.ty, 2));
        let comparable = !self.holds(&place.ty, |it| matches!(it, Ty::Function(..)));
        comparable.then_some(Stmt::new(format!("{} += {}\n", address.text, value.text), move |machine| {
            let address = address.run(machine)?;
            let (old, value) = (address.get()?, value.run(machine)?);
            address.set(match &old {
                _ if address.get()? != old => return Err(Exit::Discard),
                Value::Int(n) => Value::Int(n.wrapping_add(value.int())),
                Value::Str(text) => Value::Str(text.clone() + &value.text()),
                _ => Value::List([old.parts(), value.parts()].concat()),
            })
        }))
    }

    fn change_in_place(&mut self) -> Option<Stmt> {
        let place = self.place(|ty| matches!(ty, Ty::List(_) | Ty::Dict(_)), Some(&[]), 1)?;
        let change = |text, args, change: fn(&mut Value, Vec<Value>)| {
            place.change(text, args, move |value, args| {
                change(value, args);
                Ok(Value::UNIT)
            })
        };
        let call = match (&place.ty, self.rng.usize(..6)) {
            (Ty::List(item), 0..=2) => {
                change("$p.append($0)", vec![self.expr(item, 2)], |it, args| it.list().extend(args))
            }
            (Ty::List(item), 3) => {
                change("$p.insert(0, $0)", vec![self.expr(item, 2)], |it, args| it.list().insert(0, args[0].clone()))
            }
            (Ty::List(_), 4) => {
                change("$p.extend($0)", vec![self.operand(&place.ty, 2)], |it, args| it.list().extend(args[0].parts()))
            }
            (Ty::List(_), _) => {
                let long = Expr::apply("len($0) > 1", vec![place.read()], |it| Value::Bool(it[0].parts().len() > 1));
                let pop = place.change("$p.pop()", Vec::new(), |it, _| match it.list() {
                    list if list.len() > 1 => Ok(list.pop().unwrap()),
                    _ => Err(Exit::Discard),
                });
                return Some(conditional(long, block(vec![discard(pop)]), None));
            }
            (Ty::Dict(item), 0..=2) => {
                let (address, key, value) = (place.address(), self.expr(&Ty::Str, 1), self.expr(item, 2));
                return Some(Stmt::new(format!("{}[{}] = {}\n", address.text, key.text, value.text), move |machine| {
                    let (value, address, key) = (value.run(machine)?, address.run(machine)?, key.run(machine)?);
                    address.change(|dict| Ok(dict.dict().insert(key.text(), value))).map(drop)
                }));
            }
            (Ty::Dict(item), choice) => {
                let Ty::List(element) = &**item else { return None };
                let args = vec![self.expr(&Ty::Str, 0), self.expr(item, 0), self.expr(element, choice - 3)];
                change("$p.setdefault($0, $1).append($2)", args, |dict, args| {
                    dict.dict().entry(args[0].text()).or_insert(args[1].clone()).list().push(args[2].clone());
                })
            }
            _ => unreachable!(),
        };
        Some(discard(call))
    }

    /// Prints a variable, or what calling it gives, or else anything.
    pub fn observe(&mut self, variable: &Variable) -> Stmt {
        let shown = match &variable.ty {
            Ty::Function(param, _) => {
                let operands = vec![Place::whole(variable).read(), self.expr(param, 0)];
                Expr::effect("$0($1)", operands, |machine, it| it[0].call(machine, it[1].clone()))
            }
            ty if self.holds(ty, |it| matches!(it, Ty::Function(..))) => self.expr(&Ty::Int, 1),
            _ => Place::whole(variable).read(),
        };
        let mut values = vec![shown];
        if self.one_in(3) {
            let ty = self.data_type();
            values.push(self.operand(&ty, 2));
        }
        let text = with_payload("println", &super::exprs::holes(values.len()));
        discard(Expr::effect(&text, values, |machine, values| {
            machine.print(&values);
            Ok(Value::UNIT)
        }))
    }

    pub fn return_stmt(&mut self) -> Stmt {
        let Some(ty) = self.context.result.clone() else { return Stmt::new("pass\n", |_| Ok(())) };
        let value = self.expr(&ty, 2);
        Stmt::new(format!("return {}\n", value.text), move |machine| Err(Exit::Return(value.run(machine)?)))
    }

    fn leave(&mut self) -> Option<Stmt> {
        let exit = match self.rng.usize(..3) {
            0 if self.context.in_loop => Stmt::new("break\n", |_| Err(Exit::Break)),
            1 if self.context.in_loop => Stmt::new("continue\n", |_| Err(Exit::Continue)),
            _ if self.context.result.is_some() => self.return_stmt(),
            _ => return None,
        };
        Some(conditional(self.expr(&Ty::Bool, 2), block(vec![exit]), None))
    }

    fn branch(&mut self, depth: usize) -> Stmt {
        let (condition, then) = (self.expr(&Ty::Bool, 2), self.body(depth, |_| {}));
        conditional(condition, then, self.rng.bool().then(|| self.body(depth, |_| {})))
    }

    fn while_loop(&mut self, depth: usize) -> Stmt {
        let name = self.variable(Ty::Int, false, false).name;
        let (condition, body) = (self.expr(&Ty::Bool, 1), self.body(depth, |context| context.in_loop = true));
        let head =
            format!("mut {name} = 0\nwhile ({} or {name} < 1) and {name} < 3:\n    {name} += 1\n", condition.text);
        Stmt::new(head + &body.text, move |machine| {
            let mut rounds = 0;
            while (condition.run(machine)?.is_true() || rounds < 1) && rounds < 3 && goes_on(body.run(machine))? {
                rounds += 1;
            }
            Ok(())
        })
    }

    /// A loop over a copy of a list, or one whose body may change the list's elements and nothing else of it.
    fn for_loop(&mut self, depth: usize) -> Option<Stmt> {
        let through = self.one_in(3);
        let list = Ty::List(self.any_type().into());
        let place = self
            .place(|ty| matches!(ty, Ty::List(_)), through.then_some(&[]), 1)
            .filter(|_| through || !self.one_in(4));
        let (ty, source, lent) = match place {
            Some(place) if through => (place.ty.clone(), place.address(), Some(place.variable.root)),
            Some(place) => (place.ty.clone(), temporary(place.read()), None),
            None => (list.clone(), temporary(self.operand(&list, 2)), None),
        };
        let Ty::List(item) = ty else { unreachable!() };
        let mut element = self.variable(Ty::clone(&item), false, lent.is_some());
        element.root = lent.unwrap_or(element.root);
        let index = self.one_in(4).then(|| self.variable(Ty::Int, false, false));
        let body = self.body(depth, |context| {
            for variable in context.variables.iter_mut().filter(|it| Some(it.root) == lent) {
                (variable.assignable, variable.changeable) = (false, false);
            }
            context.variables.extend(index.iter().chain([&element]).cloned());
            context.in_loop = true;
        });
        let head = match &index {
            Some(index) => format!("for {}, {} in enumerate({}):\n", index.name, element.name, source.text),
            None => format!("for {} in {}:\n", element.name, source.text),
        };
        Some(Stmt::new(head + &body.text, move |machine| {
            let list = source.run(machine)?;
            machine.lending(std::slice::from_ref(&list), |machine| {
                for at in 0..list.get()?.parts().len() {
                    let mut address = list.clone();
                    address.path.push(int(at));
                    machine.frame.insert(element.id, address);
                    index.iter().for_each(|index| machine.bind(index.id, int(at)));
                    if !goes_on(body.run(machine))? {
                        break;
                    }
                }
                Ok(())
            })
        }))
    }

    /// A loop that unpacks pairs: of two lists, of a text and a list, or a dict's in order.
    fn pair_loop(&mut self, depth: usize) -> Stmt {
        let (first, second) = (if self.rng.bool() { Ty::Str } else { self.any_type() }, self.any_type());
        let pair = |(a, b)| Value::List(vec![a, b]);
        let source = if first == Ty::Str && self.rng.bool() {
            let dict = vec![self.operand(&Ty::Dict(second.clone().into()), 1)];
            Expr::apply("sorted($0.items(), key=(entry) => entry.0)", dict, move |it| {
                Value::List(
                    it[0]
                        .clone()
                        .dict()
                        .iter()
                        .map(|(key, value)| pair((Value::Str(key.clone()), value.clone())))
                        .collect(),
                )
            })
        } else {
            let left = if first == Ty::Str && self.rng.bool() { Ty::Str } else { Ty::List(first.clone().into()) };
            let sides = vec![self.operand(&left, 1), self.operand(&Ty::List(second.clone().into()), 1)];
            Expr::apply("zip($0, $1)", sides, move |it| {
                Value::List(it[0].parts().into_iter().zip(it[1].parts()).map(pair).collect())
            })
        };
        let [a, b] = [first, second].map(|ty| self.variable(ty, false, false));
        let body = self.body(depth, |context| {
            context.variables.extend([a.clone(), b.clone()]);
            context.in_loop = true;
        });
        Stmt::new(format!("for {}, {} in {}:\n{}", a.name, b.name, source.text, body.text), move |machine| {
            for pair in source.run(machine)?.parts() {
                [a.id, b.id].into_iter().zip(pair.parts()).for_each(|(id, part)| machine.bind(id, part));
                if !goes_on(body.run(machine))? {
                    break;
                }
            }
            Ok(())
        })
    }

    /// A new variable, a closure that assigns to it and so shares it, and a call of that closure after other code.
    fn shared_closure(&mut self) -> Option<Stmt> {
        let declaration = self.declare_variable();
        let shared = self.context.variables.last()?.clone();
        if !shared.assignable {
            return Some(declaration);
        }
        let (setter, ty) = (self.variable(Ty::Int, false, false).name, self.name(&shared.ty));
        let closure = format!("let {setter} = (new: {ty}) => {} = new\n", shared.name);
        let between = self.change_in_place().or_else(|| self.assign()).unwrap_or_else(|| self.observe(&shared));
        let (address, value) = (Place::whole(&shared).address(), self.expr(&shared.ty, 1));
        let text = format!("{}{closure}{}{setter}({})\n", declaration.text, between.text, value.text);
        Some(Stmt::new(text, move |machine| {
            declaration.run(machine).and_then(|()| between.run(machine))?;
            let value = value.run(machine)?;
            address.run(machine)?.set(value)
        }))
    }

    /// A new variable that is set to other places or to parts of itself, and is never changed in place.
    fn cursor(&mut self, depth: usize) -> Option<Stmt> {
        let start = self.place(|ty| !matches!(ty, Ty::Int | Ty::Bool | Ty::Str | Ty::Pair(..)), None, 1)?;
        let (variable, value) = (self.variable(start.ty.clone(), false, false), start.read());
        let copy = if start.variable.is_static { ".clone()" } else { "" };
        let (id, text) = (variable.id, format!("mut {} = {}{copy}\n", variable.name, value.text));
        let mut stmts = vec![Stmt::new(text, move |machine| value.run(machine).map(|value| machine.bind(id, value)))];
        self.context.variables.push(variable.clone());
        for _ in 0..2 {
            stmts.push(self.stmt(depth));
            let Some(next) = self.place(|ty| *ty == variable.ty, None, 0) else { continue };
            if self.context.variables.iter().any(|it| it.id == id) {
                let (address, next) = (Place::whole(&variable).address(), next.read());
                stmts.push(Stmt::new(format!("{} = {}\n", variable.name, next.text), move |machine| {
                    let value = next.run(machine)?;
                    address.run(machine)?.set(value)
                }));
                stmts.push(self.observe(&variable));
            }
        }
        let text: String = stmts.iter().map(|stmt| stmt.text.as_str()).collect();
        Some(Stmt::new(text, move |machine| stmts.iter().try_for_each(|stmt| stmt.run(machine))))
    }

    /// A `match` as a statement, or as the value that is assigned to a variable; or an `if let`.
    fn match_stmt(&mut self, depth: usize) -> Option<Stmt> {
        let ty = self.any_type();
        self.alternatives(&ty).first()?;
        let subject = self.operand(&ty, 2);
        let target = self.target(|_| true, 0).filter(|_| self.one_in(3));
        let count = self.rng.usize(1..4);
        let mut arms = Vec::new();
        for last in (0..=count).map(|index| index == count) {
            let mut bound = Vec::new();
            let pattern = self.pattern(&ty, if last { 0 } else { 2 }, &mut bound);
            arms.push(self.within(
                |context| context.variables.extend(bound),
                |it| {
                    let guard = (!last && it.one_in(4)).then(|| it.expr(&Ty::Bool, 1));
                    let body = match &target {
                        Some(target) => it.expr(&target.ty, 1).written("    $\n"),
                        None => {
                            let body = it.body(depth, |_| {});
                            Expr::new(body.text.clone(), move |machine| body.run(machine).map(|()| Value::UNIT))
                        }
                    };
                    (pattern, guard, body)
                },
            ));
        }

        let arm = |((pattern, _), guard, body): &(Pattern, Option<Expr>, Expr)| {
            let guard = guard.as_ref().map_or(String::new(), |guard| format!(" if {}", guard.text));
            indent(&format!("case {pattern}{guard}:\n{}", body.text))
        };
        let target = target.map(|place| place.address());
        let text = match (&arms[..], &target) {
            ([((first, _), None, then), ((last, _), _, otherwise)], None) if last == "_" => {
                format!("if let {first} = {}:\n{}else:\n{}", subject.text, then.text, otherwise.text)
            }
            _ => {
                let assignment = target.as_ref().map_or(String::new(), |target| format!("{} = ", target.text));
                format!("{assignment}match {}:\n{}", subject.text, arms.iter().map(arm).collect::<String>())
            }
        };
        Some(Stmt::new(text, move |machine| {
            let subject = subject.run(machine)?;
            for ((_, fits), guard, body) in &arms {
                if fits(machine, &subject) && guard.as_ref().map_or(Ok(true), |it| Ok(it.run(machine)?.is_true()))? {
                    let value = body.run(machine)?;
                    return target.as_ref().map_or(Ok(()), |target| target.run(machine)?.set(value));
                }
            }
            unreachable!("the last arm fits anything")
        }))
    }

    /// The ways to take a value apart: how each is written, the name that the value must have, and its parts.
    fn alternatives(&self, ty: &Ty) -> Vec<(String, String, Vec<Ty>)> {
        let plain = |name: &str, parts: &[&Ty]| (name.into(), name.into(), parts.iter().copied().cloned().collect());
        match ty {
            Ty::Option(item) => vec![plain("Some", &[item]), plain("Some", &[item]), plain("None", &[])],
            Ty::Result(item) => vec![plain("Ok", &[item]), plain("Err", &[&Ty::Str])],
            Ty::Pair(a, b) => vec![plain("", &[a, b])],
            Ty::Declared(index) => {
                let name = &self.declared[*index].name;
                match &self.declared[*index].shape {
                    Shape::Newtype(inner) => vec![plain(name, &[inner])],
                    Shape::Record(fields) => vec![(name.clone(), name.clone(), fields.clone())],
                    Shape::Enum(variants) => {
                        let variant =
                            |(at, parts): (usize, &Vec<Ty>)| (format!("{name}.V{at}"), format!("V{at}"), parts.clone());
                        variants.iter().enumerate().map(variant).collect()
                    }
                }
            }
            _ => Vec::new(),
        }
    }

    fn pattern(&mut self, ty: &Ty, depth: usize, bound: &mut Vec<Variable>) -> Pattern {
        let alternatives = self.alternatives(ty);
        let Some((written, name, parts)) =
            self.choose(&alternatives).filter(|_| depth == 2 || (depth == 1 && self.one_in(2)))
        else {
            return match self.rng.usize(..5) {
                0 | 1 if depth == 0 => ("_".into(), Rc::new(|_, _| true)),
                2 if depth > 0 && *ty == Ty::Str => ("\"a\"".into(), Rc::new(|_, value| value.text() == "a")),
                _ => {
                    // A binding is a copy, which may be changed in place.
                    let changeable = self.one_in(3);
                    let variable = self.variable(ty.clone(), false, changeable);
                    bound.push(variable.clone());
                    let fits = move |machine: &mut Machine, value: &Value| {
                        machine.bind(variable.id, value.clone());
                        true
                    };
                    (variable.name, Rc::new(fits))
                }
            };
        };
        let is_record = matches!(ty, Ty::Declared(index) if matches!(self.declared[*index].shape, Shape::Record(_)));
        let parts: Vec<Pattern> = parts.iter().map(|part| self.pattern(part, depth - 1, bound)).collect();
        let text = |(at, (text, _)): (usize, &Pattern)| if is_record { format!("f{at}={text}") } else { text.clone() };
        let text = with_payload(&written, &parts.iter().enumerate().map(text).collect::<Vec<_>>());
        let fits = move |machine: &mut Machine, value: &Value| {
            matches!(value, Value::Variant(it, _) | Value::Record(it, _) if *it == name)
                && parts.iter().zip(value.parts()).all(|((_, fits), part)| fits(machine, &part))
        };
        (text, Rc::new(fits))
    }
}

fn discard(expr: Expr) -> Stmt {
    Stmt::new(format!("{}\n", expr.text), move |machine| expr.run(machine).map(drop))
}

pub fn temporary(value: Expr) -> Code<Address> {
    Code::new(value.text.clone(), move |machine| Ok(Address::new(value.run(machine)?)))
}

fn conditional(condition: Expr, then: Stmt, otherwise: Option<Stmt>) -> Stmt {
    let rest = otherwise.as_ref().map_or(String::new(), |otherwise| format!("else:\n{}", otherwise.text));
    Stmt::new(format!("if {}:\n{}{rest}", condition.text, then.text), move |machine| {
        let taken = if condition.run(machine)?.is_true() { Some(&then) } else { otherwise.as_ref() };
        taken.map_or(Ok(()), |block| block.run(machine))
    })
}

/// Whether a loop goes on after a round that ended so.
fn goes_on(round: Flow<()>) -> Flow<bool> {
    match round {
        Ok(()) | Err(Exit::Continue) => Ok(true),
        Err(Exit::Break) => Ok(false),
        Err(exit) => Err(exit),
    }
}
