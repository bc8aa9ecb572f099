//! Variables and their parts: reading them, changing them, and lending them to calls.

use std::rc::Rc;

use super::machine::{Address, Code, Exit, Expr, Flow, Frame, Machine, Value};
use super::program::{Function, Generator, Shape, Ty, Variable, int};

/// A variable with fields and indexes after it.
#[derive(Clone)]
pub struct Place {
    pub variable: Variable,
    pub ty: Ty,
    pub assignable: bool,
    /// Each step's text, and its key.
    steps: Vec<Expr>,
}

/// One step into a value, before its index is chosen.
#[derive(Clone, Copy)]
enum Step {
    Field(usize),
    /// Of a tuple or newtype.
    Position(usize),
    Element,
    Entry,
}

impl Place {
    pub fn whole(variable: &Variable) -> Self {
        Self { variable: variable.clone(), ty: variable.ty.clone(), assignable: variable.assignable, steps: Vec::new() }
    }

    pub fn text(&self) -> String {
        self.steps.iter().fold(self.variable.name.clone(), |text, step| text + &step.text)
    }

    /// The indexes come first, so that a change that one of them makes is seen, as in Python.
    pub fn read(&self) -> Expr {
        let place = self.clone();
        Expr::new(self.text(), move |machine| {
            let steps: Vec<_> = place.steps.iter().map(|step| step.run(machine)).collect::<Flow<_>>()?;
            steps.iter().try_fold(place.root(machine).get()?, |mut value, step| Ok(value.part(step)?.clone()))
        })
    }

    /// Where the place is, for a change to it.
    pub fn address(&self) -> Code<Address> {
        let place = self.clone();
        Code::new(self.text(), move |machine| {
            let mut address = place.root(machine);
            if place.variable.is_static && machine.lent.iter().any(|lent| lent.has_root_of(&address)) {
                return Err(Exit::Discard);
            }
            for step in &place.steps {
                address.path.push(step.run(machine)?);
            }
            Ok(address)
        })
    }

    fn root(&self, machine: &Machine) -> Address {
        let Variable { id, root, is_static, .. } = &self.variable;
        if *is_static { machine.statics[root].clone() } else { machine.frame[id].clone() }
    }

    /// A call that evaluates its arguments and then changes the place. `$p` stands for the place's text.
    pub fn change(
        &self,
        text: &str,
        args: Vec<Expr>,
        change: impl Fn(&mut Value, Vec<Value>) -> Flow<Value> + 'static,
    ) -> Expr {
        let address = self.address();
        let args = Expr::apply(&text.replace("$p", &address.text), args, Value::List);
        Expr::new(args.text.clone(), move |machine| {
            let (address, args) = (address.run(machine)?, args.run(machine)?);
            address.change(|value| change(value, args.parts()))
        })
    }
}

impl Generator {
    /// A place in scope whose type passes a test. For a change, `taken` has the variables that must be left alone.
    pub fn place(&mut self, wanted: impl Fn(&Ty) -> bool, taken: Option<&[usize]>, depth: usize) -> Option<Place> {
        // Statics are in scope everywhere, and would crowd out the rest.
        let statics = self.one_in(3);
        let free = |it: &Variable| taken.is_none_or(|taken| it.changeable && !taken.contains(&it.root));
        let usable = |it: &&Variable| free(it) && (statics || !it.is_static);
        let mut routes = Vec::new();
        for variable in self.context.variables.iter().filter(usable) {
            let mut pending = vec![(Vec::new(), variable.ty.clone())];
            while let Some((steps, ty)) = pending.pop() {
                for (step, part) in self.steps(&ty).into_iter().filter(|_| steps.len() < 3) {
                    pending.push(([&steps[..], &[step]].concat(), part));
                }
                // Whole variables are what is moved.
                let weight = if steps.is_empty() { 3 } else { 1 };
                routes.extend(std::iter::repeat_n((variable, steps, ty.clone()), if wanted(&ty) { weight } else { 0 }));
            }
        }
        let (variable, steps, ty) = self.rng.choice(routes)?;
        let mut place = Place { ty, ..Place::whole(variable) };
        for step in steps {
            place.assignable = place.variable.changeable && !matches!(step, Step::Position(_));
            let step = self.key(step, Some(&place), depth);
            place.steps.push(step);
        }
        Some(place)
    }

    fn steps(&self, ty: &Ty) -> Vec<(Step, Ty)> {
        match ty {
            Ty::List(item) => vec![(Step::Element, Ty::clone(item))],
            Ty::Dict(item) => vec![(Step::Entry, Ty::clone(item))],
            Ty::Pair(a, b) => vec![(Step::Position(0), Ty::clone(a)), (Step::Position(1), Ty::clone(b))],
            Ty::Declared(index) => match &self.declared[*index].shape {
                Shape::Record(fields) => (0..).map(Step::Field).zip(fields.iter().cloned()).collect(),
                Shape::Newtype(inner) => vec![(Step::Position(0), inner.clone())],
                Shape::Enum(_) => Vec::new(),
            },
            _ => Vec::new(),
        }
    }

    fn key(&mut self, step: Step, within: Option<&Place>, depth: usize) -> Expr {
        let fixed = |text: String, key: Value| Expr::new(text, move |_| Ok(key.clone()));
        match (step, within) {
            (Step::Field(at), _) => fixed(format!(".f{at}"), int(at)),
            (Step::Position(at), _) => fixed(format!(".{at}"), int(at)),
            (Step::Entry, _) if depth > 0 && self.one_in(4) => {
                let key = vec![self.expr(&Ty::Str, depth - 1)];
                Expr::apply("[pick(true, \"a\", $0)]", key, |_| Value::Str("a".into()))
            }
            (Step::Entry, _) => fixed("[\"a\"]".into(), Value::Str("a".into())),
            (Step::Element, Some(list)) if depth > 0 && self.one_in(3) => {
                let operands = vec![self.expr(&Ty::Int, depth - 1), list.read()];
                Expr::apply("[$0 % len($1)]", operands, |it| {
                    Value::Int(it[0].int().rem_euclid(it[1].parts().len() as i64))
                })
            }
            (Step::Element, _) => {
                let index = -self.rng.i64(0..2);
                fixed(format!("[{index}]"), Value::Int(index))
            }
        }
    }

    /// A part of a value that may be a temporary.
    pub fn part_of_value(&mut self, ty: &Ty, depth: usize) -> Option<Expr> {
        let steps =
            self.types.iter().flat_map(|whole| self.steps(whole).into_iter().map(move |it| (whole.clone(), it)));
        let steps: Vec<_> = steps.filter(|(_, (_, part))| part == ty).collect();
        let (whole, (step, _)) = self.choose(&steps)?;
        let operands = vec![self.operand(&whole, depth), self.key(step, None, depth)];
        Some(Expr::effect("$0$1", operands, |_, it| Ok(it[0].clone().part(&it[1])?.clone())))
    }

    /// A call of a function or method whose result passes a test.
    pub fn call(&mut self, wanted: impl Fn(&Option<Ty>) -> bool, depth: usize) -> Option<Expr> {
        let callable = |it: &&Rc<Function>| wanted(&it.result) && (self.context.in_async || !it.is_async);
        let functions: Vec<_> = self.functions.iter().filter(callable).cloned().collect();
        let function = self.choose(&functions)?;

        let (mut args, mut taken) = (Vec::new(), Vec::new());
        for (index, param) in function.params.iter().enumerate() {
            let place = param.is_lent().then(|| self.place(|ty| *ty == param.ty, Some(&taken), depth)).flatten();
            args.push(match place {
                Some(place) => {
                    taken.push(place.variable.root);
                    place.address()
                }
                None => {
                    let value = match param.is_lent() {
                        true => self.expr(&param.ty, depth).written(&format!("same[{}]($)", self.name(&param.ty))),
                        false if index == 0 && function.is_method => self.operand(&param.ty, depth),
                        false => self.expr(&param.ty, depth),
                    };
                    super::stmts::temporary(value)
                }
            });
        }

        let mut texts: Vec<String> = args.iter().map(|arg| arg.text.clone()).collect();
        let receiver = if function.is_method { texts.remove(0) + "." } else { String::new() };
        let mut args: Vec<(usize, Code<Address>)> = function.params.iter().map(|it| it.id).zip(args).collect();
        let own = usize::from(function.is_method);
        if self.one_in(4) {
            // Named arguments are evaluated in the order in which they are written.
            texts = texts
                .iter()
                .zip(&function.params[own..])
                .map(|(it, param)| format!("{}={it}", param.name))
                .rev()
                .collect();
            args[own..].reverse();
        }
        let text = format!("{receiver}{}({})", function.name, texts.join(", "));
        let text = if function.is_async { format!("(await {text})") } else { text };
        Some(Expr::new(text, move |machine| {
            let frame: Frame = args.iter().map(|(id, arg)| Ok((*id, arg.run(machine)?))).collect::<Flow<_>>()?;
            let lent: Vec<Address> = frame.values().cloned().collect();
            // A later argument may have removed the element that an earlier one names.
            lent.iter().try_for_each(|address| address.get().map(drop))?;
            machine.lending(&lent, |it| it.enter(frame, |it| function.body.run(it).map(|()| Value::UNIT)))
        }))
    }
}
