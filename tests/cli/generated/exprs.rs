//! Expressions of a given type. `depth` is how much further they may nest.

use std::rc::Rc;

use super::machine::{Address, Closure, Exit, Expr, Flow, Frame, Value};
use super::program::{Context, Generator, Shape, Ty, int, with_payload};

impl Generator {
    /// An expression for a place that expects its type.
    pub fn expr(&mut self, ty: &Ty, depth: usize) -> Expr {
        let found = match self.rng.usize(..12) {
            _ if self.context.constant => None,
            0..=3 if depth > 0 => self.place(|it| it == ty, None, depth - 1).map(|place| place.read()),
            0..=9 if depth == 0 => self.place(|it| it == ty, None, 0).map(|place| place.read()),
            4 | 5 => self.call(|result| result.as_ref() == Some(ty), depth - 1),
            6 | 7 => self.of_any_type(ty, depth - 1),
            8 | 9 => self.operation(ty, depth - 1),
            _ => None,
        };
        found.unwrap_or_else(|| self.construct(ty, depth))
    }

    /// An expression whose type must be plain from its own text.
    pub fn operand(&mut self, ty: &Ty, depth: usize) -> Expr {
        if !self.holds(ty, |it| matches!(it, Ty::Option(_) | Ty::Result(_))) && !matches!(ty, Ty::Declared(_)) {
            return self.expr(ty, depth);
        }
        let plain = match self.rng.usize(..4) {
            0 if depth > 0 => self.call(|result| result.as_ref() == Some(ty), depth - 1),
            0 | 1 => None,
            _ => self.place(|it| it == ty, None, depth).map(|place| place.read()),
        };
        plain.unwrap_or_else(|| self.expr(ty, depth).written(&format!("same[{}]($)", self.name(ty))))
    }

    /// A literal or a constructor.
    fn construct(&mut self, ty: &Ty, depth: usize) -> Expr {
        let literal = |text: String, value: Value| Expr::new(text, move |_| Ok(value.clone()));
        let below = depth.saturating_sub(1);
        match ty {
            Ty::Int => {
                let n = self.rng.usize(..20);
                literal(n.to_string(), int(n))
            }
            Ty::Bool => {
                let b = self.rng.bool();
                literal(b.to_string(), Value::Bool(b))
            }
            Ty::Str => {
                let text = self.choose(&["a", "b", "cd", "é", "xyz"]).unwrap();
                literal(format!("{text:?}"), Value::Str(text.into()))
            }
            Ty::List(item) => {
                let count = self.rng.usize(1..=depth + 1).min(3);
                let items = (0..count).map(|_| self.expr(item, below)).collect();
                Expr::apply(&format!("[{}]", holes(count).join(", ")), items, Value::List)
            }
            Ty::Dict(item) if depth == 0 => {
                let value = vec![self.expr(item, 0)];
                Expr::apply("{\"a\": $0}", value, |it| Value::Dict([("a".into(), it[0].clone())].into()))
            }
            Ty::Dict(item) => {
                let operands = vec![self.expr(item, below), self.expr(&Ty::Str, below), self.expr(item, below)];
                Expr::apply("{\"a\": $0, $1: $2}", operands, |it| {
                    let mut dict = Value::Dict([("a".into(), it[0].clone())].into());
                    dict.dict().insert(it[1].text(), it[2].clone());
                    dict
                })
            }
            Ty::Option(item) if (depth == 0 && matches!(**item, Ty::Declared(_))) || self.one_in(4) => {
                self.variant("", "None", &[], 0)
            }
            Ty::Option(item) => self.variant("", "Some", &[Ty::clone(item)], below),
            Ty::Result(_) if self.one_in(4) => self.variant("", "Err", &[Ty::Str], below),
            Ty::Result(item) => self.variant("", "Ok", &[Ty::clone(item)], below),
            Ty::Pair(a, b) => self.variant("", "", &[Ty::clone(a), Ty::clone(b)], below),
            Ty::Function(a, b) => self.closure(a, b, depth),
            Ty::Declared(index) => {
                let name = self.declared[*index].name.clone();
                match self.declared[*index].shape.clone() {
                    Shape::Newtype(inner) => self.variant("", &name, &[inner], below),
                    Shape::Enum(variants) => {
                        let at = self.rng.usize(..if depth == 0 { 3 } else { 4 });
                        self.variant(&format!("{name}."), &format!("V{at}"), &variants[at], below)
                    }
                    Shape::Record(fields) => self.record(name, &fields, below),
                }
            }
        }
    }

    fn variant(&mut self, prefix: &str, name: &str, payload: &[Ty], depth: usize) -> Expr {
        let text = with_payload(&format!("{prefix}{name}"), &holes(payload.len()));
        let (name, payload) = (name.to_owned(), payload.iter().map(|ty| self.expr(ty, depth)).collect());
        Expr::apply(&text, payload, move |parts| Value::Variant(name.clone(), parts))
    }

    /// Its fields are written, and so evaluated, in any order.
    fn record(&mut self, name: String, fields: &[Ty], depth: usize) -> Expr {
        let mut order: Vec<usize> = (0..fields.len()).collect();
        self.rng.shuffle(&mut order);
        let written: Vec<String> = order.iter().enumerate().map(|(at, field)| format!("f{field}=${at}")).collect();
        let values = order.iter().map(|&field| self.expr(&fields[field], depth)).collect();
        Expr::apply(&with_payload(&name, &written), values, move |values| {
            let mut fields: Vec<_> = order.iter().zip(values).collect();
            fields.sort_by_key(|field| field.0);
            Value::Record(name.clone(), fields.into_iter().map(|field| field.1).collect())
        })
    }

    /// It captures a copy of each variable, and reads statics when it is called.
    pub fn closure(&mut self, param: &Ty, result: &Ty, depth: usize) -> Expr {
        let param = self.variable(param.clone(), false, false);
        let enter = |context: &mut Context| {
            context.variables.retain(|it| !it.is_static || it.id == it.root);
            context
                .variables
                .iter_mut()
                .filter(|it| !it.is_static)
                .for_each(|it| (it.assignable, it.changeable) = (false, false));
            context.variables.push(param.clone());
            (context.result, context.in_async) = (None, false);
        };
        let (captured, body) = self.within(enter, |it| (it.context.variables.clone(), it.expr(result, depth)));
        let captured: Vec<usize> =
            captured.iter().filter(|it| !it.is_static && it.id != param.id).map(|it| it.id).collect();
        let text = format!("(({}: {}) => {})", param.name, self.name(&param.ty), body.text);
        Expr::new(text, move |machine| {
            let values: Vec<_> = captured.iter().map(|id| Ok((*id, machine.frame[id].get()?))).collect::<Flow<_>>()?;
            let body = body.clone();
            Ok(Value::Function(Closure(Rc::new(move |machine, argument| {
                let values = values.iter().cloned().chain([(param.id, argument)]);
                let frame: Frame = values.map(|(id, value)| (id, Address::new(value))).collect();
                machine.enter(frame, |machine| body.run(machine))
            }))))
        })
    }

    /// What can give a value of any type.
    fn of_any_type(&mut self, ty: &Ty, depth: usize) -> Option<Expr> {
        let first = |it: Vec<Value>| it[0].clone();
        let or_default = |it: Vec<Value>| it[0].success().unwrap_or(it[1].clone());
        let (item, other) = (Rc::new(ty.clone()), self.data_type());
        Some(match self.rng.usize(..14) {
            0 => Expr::apply("same($0)", vec![self.expr(ty, depth)], first),
            1 => Expr::apply("$0.clone()", vec![self.operand(ty, depth)], first),
            2 => {
                let operands = vec![self.expr(&Ty::Bool, depth), self.expr(ty, depth), self.expr(ty, depth)];
                Expr::apply("pick($0, $1, $2)", operands, |it| it[if it[0].is_true() { 1 } else { 2 }].clone())
            }
            3 | 4 => {
                let (condition, a, b) = (self.expr(&Ty::Bool, depth), self.expr(ty, depth), self.expr(ty, depth));
                let text = format!("({} if {} else {})", a.text, condition.text, b.text);
                Expr::new(text, move |it| if condition.run(it)?.is_true() { a.run(it) } else { b.run(it) })
            }
            5 => Expr::apply(
                "$0.unwrap_or($1)",
                vec![self.operand(&Ty::Option(item), depth), self.expr(ty, depth)],
                or_default,
            ),
            6 => {
                let operands =
                    vec![self.operand(&Ty::Dict(item), depth), self.expr(&Ty::Str, depth), self.expr(ty, depth)];
                Expr::apply("$0.get($1, $2)", operands, |it| {
                    it[0].clone().dict().remove(&it[1].text()).unwrap_or(it[2].clone())
                })
            }
            7 => {
                let operands = vec![self.closure(&other, ty, depth), self.expr(&other, depth)];
                Expr::effect("apply($0, $1)", operands, |machine, it| it[0].call(machine, it[1].clone()))
            }
            8 | 9 => {
                let function =
                    self.place(|it| matches!(it, Ty::Function(_, result) if **result == *ty), None, depth)?;
                let Ty::Function(param, _) = &function.ty else { unreachable!() };
                let operands = vec![function.read(), self.expr(param, depth)];
                Expr::effect("$0($1)", operands, |machine, it| it[0].call(machine, it[1].clone()))
            }
            10 if !matches!(ty, Ty::Int | Ty::Bool | Ty::Pair(..)) => {
                let (place, value) = (self.place(|it| it == ty, Some(&[]), depth)?, vec![self.expr(ty, depth)]);
                place.change("exchange($p, $0)", value, |slot, it| Ok(std::mem::replace(slot, it[0].clone())))
            }
            11 | 12 if matches!(self.context.result, Some(Ty::Result(_))) => {
                let result = vec![self.operand(&Ty::Result(item), depth)];
                Expr::effect("$0?", result, |_, it| it[0].success().ok_or(Exit::Return(it[0].clone())))
            }
            _ => self.part_of_value(ty, depth)?,
        })
    }

    /// An operator or method that gives this type.
    fn operation(&mut self, ty: &Ty, depth: usize) -> Option<Expr> {
        let other = self.data_type();
        let list = Ty::List(other.clone().into());
        let total = |it: Vec<Value>| Value::Int(it[0].parts().iter().map(Value::int).fold(0, i64::wrapping_add));
        Some(match (ty, self.rng.usize(..6)) {
            (Ty::Int, 0) => {
                Expr::apply("($0 + $1)", self.two(ty, depth), |it| Value::Int(it[0].int().wrapping_add(it[1].int())))
            }
            (Ty::Int, 1) => {
                Expr::apply("($0 - $1)", self.two(ty, depth), |it| Value::Int(it[0].int().wrapping_sub(it[1].int())))
            }
            (Ty::Int, 2) => {
                let numbers = vec![self.operand(&Ty::List(Ty::Int.into()), depth)];
                Expr::apply("sum($0)", numbers, total)
            }
            (Ty::Int, 3) => {
                let numbers = self.comprehension(&Ty::Int, &other, false, depth);
                let text = format!("sum({})", &numbers.text[1..numbers.text.len() - 1]);
                Expr::apply("", vec![numbers], total).written(&text)
            }
            (Ty::Int, _) => {
                let sized = self.place(|it| matches!(it, Ty::Str | Ty::List(_) | Ty::Dict(_)), None, depth)?;
                Expr::apply("len($0)", vec![sized.read()], |it| int(it[0].parts().len()))
            }
            (Ty::Bool, 0) => {
                Expr::apply("($0 < $1)", self.two(&Ty::Int, depth), |it| Value::Bool(it[0].int() < it[1].int()))
            }
            (Ty::Bool, 1) => {
                Expr::apply("($0 <= $1)", self.two(&Ty::Str, depth), |it| Value::Bool(it[0].text() <= it[1].text()))
            }
            (Ty::Bool, 2) => Expr::apply("($0 != $1)", self.two(&other, depth), |it| Value::Bool(it[0] != it[1])),
            (Ty::Bool, 3) => {
                let operands = vec![self.operand(&other, depth), self.operand(&list, depth)];
                Expr::apply("($0 in $1)", operands, |it| Value::Bool(it[1].parts().contains(&it[0])))
            }
            (Ty::Bool, choice) => {
                let (a, b, decisive) = (self.expr(ty, depth), self.expr(ty, depth), choice == 4);
                let text = format!("({} {} {})", a.text, if decisive { "or" } else { "and" }, b.text);
                Expr::new(
                    text,
                    move |it| if a.run(it)?.is_true() == decisive { Ok(Value::Bool(decisive)) } else { b.run(it) },
                )
            }
            (Ty::Str, 0 | 1) => {
                Expr::apply("($0 + $1)", self.two(ty, depth), |it| Value::Str(it[0].text() + &it[1].text()))
            }
            (Ty::Str, 2) => {
                Expr::apply("$0.upper()", vec![self.operand(ty, depth)], |it| Value::Str(it[0].text().to_uppercase()))
            }
            (Ty::Str, 3) => {
                let operands = vec![self.operand(ty, depth), self.operand(&Ty::List(Ty::Str.into()), depth)];
                let texts = |list: &Value| list.parts().iter().map(Value::text).collect::<Vec<_>>();
                Expr::apply("$0.join($1)", operands, move |it| Value::Str(texts(&it[1]).join(&it[0].text())))
            }
            (Ty::Str, 4) => Expr::apply("$0[-1]", vec![self.operand(ty, depth)], |it| it[0].parts().pop().unwrap()),
            (Ty::Str, _) => {
                let other = if self.holds(&other, |it| matches!(it, Ty::Dict(_))) { Ty::Int } else { other };
                let operands = vec![self.operand(ty, depth), self.operand(&other, depth)];
                Expr::apply("f\"{($0)}<{($1)}>\"", operands, |it| {
                    Value::Str(format!("{}<{}>", it[0].text(), it[1].text()))
                })
            }
            (Ty::List(_), 0) => {
                Expr::apply("($0 + $1)", self.two(ty, depth), |it| Value::List([it[0].parts(), it[1].parts()].concat()))
            }
            (Ty::List(_), 1) => {
                let text = self.choose(&["$0[::-1]", "list(reversed($0))"])?;
                Expr::apply(text, vec![self.operand(ty, depth)], |it| {
                    Value::List(it[0].parts().into_iter().rev().collect())
                })
            }
            (Ty::List(item), 2) => {
                Expr::apply("twice($0)", vec![self.expr(item, depth)], |it| Value::List(vec![it[0].clone(); 2]))
            }
            (Ty::List(item), 3) if self.rng.bool() => {
                let operands = vec![self.operand(ty, depth), self.closure(item, &Ty::Int, depth)];
                Expr::effect("sorted($0, key=$1)", operands, |machine, it| {
                    let keyed =
                        it[0].parts().into_iter().map(|item| Ok((it[1].call(machine, item.clone())?.int(), item)));
                    let mut keyed: Vec<_> = keyed.collect::<Flow<_>>()?;
                    keyed.sort_by_key(|pair| pair.0);
                    Ok(Value::List(keyed.into_iter().map(|pair| pair.1).collect()))
                })
            }
            (Ty::List(item), 3) => {
                let operands = vec![self.operand(&list, depth), self.closure(&other, item, depth)];
                Expr::effect("$0.map($1)", operands, |machine, it| {
                    it[0]
                        .parts()
                        .into_iter()
                        .map(|item| it[1].call(machine, item))
                        .collect::<Flow<_>>()
                        .map(Value::List)
                })
            }
            (Ty::List(item), _) => self.comprehension(item, &other, true, depth),
            (Ty::Option(_), 0 | 1) => {
                let place = self.place(|it| it == ty, Some(&[]), depth)?;
                place.change("$p.take()", Vec::new(), |slot, _| Ok(std::mem::replace(slot, Value::option(None))))
            }
            (Ty::Option(item), 2) => {
                let operands = vec![self.operand(&Ty::List(item.clone()), depth)];
                Expr::apply("$0.get(1)", operands, |it| Value::option(it[0].parts().get(1).cloned()))
            }
            (Ty::Option(item), _) => {
                let operands =
                    vec![self.operand(&Ty::Option(other.clone().into()), depth), self.closure(&other, item, depth)];
                Expr::effect("$0.map($1)", operands, |machine, it| {
                    it[0].success().map(|value| it[1].call(machine, value)).transpose().map(Value::option)
                })
            }
            _ => return None,
        })
    }

    fn two(&mut self, ty: &Ty, depth: usize) -> Vec<Expr> {
        vec![self.operand(ty, depth), self.operand(ty, depth)]
    }

    /// With `never_empty`, one more element follows a comprehension that has a filter.
    fn comprehension(&mut self, item: &Ty, source_item: &Ty, never_empty: bool, depth: usize) -> Expr {
        let source = self.operand(&Ty::List(source_item.clone().into()), depth);
        let variable = self.variable(source_item.clone(), false, false);
        let inside = |it: &mut Self| (it.one_in(3).then(|| it.expr(&Ty::Bool, depth)), it.operand(item, depth));
        let (filter, element) = self.within(|context| context.variables.push(variable.clone()), inside);
        let clause = filter.as_ref().map_or(String::new(), |filter| format!(" if {}", filter.text));
        let text = format!("[{} for {} in {}{clause}]", element.text, variable.name, source.text);
        let filtered = filter.is_some();
        let list = Expr::new(text, move |machine| {
            let mut list = Vec::new();
            for item in source.run(machine)?.parts() {
                machine.bind(variable.id, item);
                if filter.as_ref().map_or(Ok(true), |filter| Ok(filter.run(machine)?.is_true()))? {
                    list.push(element.run(machine)?);
                }
            }
            Ok(Value::List(list))
        });
        if !(filtered && never_empty) {
            return list;
        }
        let operands = vec![list, self.expr(item, 0)];
        Expr::apply("($0 + [$1])", operands, |it| Value::List([it[0].parts(), vec![it[1].clone()]].concat()))
    }
}

/// `$0`, `$1` and so on.
pub fn holes(count: usize) -> Vec<String> {
    (0..count).map(|at| format!("${at}")).collect()
}
