//! One function as Rust: its signature, and its body through the passes.

use crate::db::{Db, Name};
use crate::diagnostics::Diagnostic;
use crate::emit::foreign::{self, Guesses, Mode, Role};
use crate::emit::ir::{Local, LocalId};
use crate::emit::layout::Fragment;
use crate::emit::print::{Printer, parameter_storage};
use crate::emit::repr::{self, Passing};
use crate::emit::rust_type::{Mentions, Scope, angled, generic_params};
use crate::emit::{aliasing, calls, lasting, lower, names, order, ownership, text_index};
use crate::hir::{self, BodyId, Loc, Owner, Spot};
use crate::types::tree::{ExprKind, StmtKind, TypedBody};
use crate::types::{self, Bound, Def, Instance, Ty};

#[derive(PartialEq, Eq)]
pub struct Function {
    fragment: Fragment,
    mentions: Mentions,
    pub errors: Vec<Diagnostic<Loc>>,
}

/// Adds a function to a module, with the versions of it that take a lens.
pub fn include(scope: &Scope<'_>, instance: Instance, out: &mut Fragment) {
    let db = scope.db;
    let lenses = scope.mentions.borrow().lenses.clone();
    let lenses = lenses.into_iter().filter(|&(def, _)| Instance::from(def) == instance);
    for indexes in [Vec::new()].into_iter().chain(lenses.map(|(_, indexes)| indexes)) {
        let function = rust_function(db, instance, indexes);
        scope.mentions.borrow_mut().add(&function.mentions);
        let text = out.include(&function.fragment);
        out.line(text);
    }
}

/// Whether the body is a default that is written out wherever it is used.
pub fn is_inlined(db: &dyn Db, instance: Instance) -> bool {
    matches!(instance.body, BodyId::ParamDefault(..))
        && types::typed_body(db, instance)
            .block
            .value
            .as_ref()
            .is_some_and(|it| matches!(it.kind, ExprKind::Literal(_)))
}

/// `lenses` are the indexes of the parameters that this version takes as such. See [`aliasing`].
#[salsa::tracked]
pub fn rust_function(db: &dyn Db, instance: Instance, lenses: Vec<usize>) -> Function {
    let home = instance.owner.unwrap_or(instance.body.item()).module;
    let scope = Scope::new(db, Some(home));
    let guesses = Guesses::of_body(db, instance);
    let typed = types::typed_body(db, instance);
    let mut head = match instance.body {
        BodyId::Function(function) => head_of_function(&scope, Def { function, owner: instance.owner }, typed),
        other => head_of_value(&scope, other, instance, typed),
    };
    for &index in &lenses {
        let Local { name, ty, .. } = &head.params[index].local;
        let local = Local::new(if name == "self" { "this" } else { name }, aliasing::lens_of(db, ty));
        head.params[index] = Param { declared: local.ty.clone(), local, passing: Passing::Own };
    }
    head.name = aliasing::with_lenses(head.name, &lenses);
    let mut fragment = Fragment::default();
    let (mut text, errors) = print(&scope, &guesses, Owner::Body(instance.body), &head, typed, &mut fragment);

    let site = guesses.were_made().then(|| guesses.site(Spot(0), Role::Function, vec![Mode::Plain]));
    if site.is_some() {
        // Inherited text keeps the traits that its own module imports.
        let origin = instance.body.item().module;
        let inherited =
            hir::rust_imports(db, origin).iter().filter(|_| origin != home).map(|(path, _)| names::rust_path(path));
        let imports: String = inherited
            .chain(guesses.answers().imports.iter().cloned())
            .map(|path| format!("use {path} as _;\n"))
            .collect();
        text = text.replacen("{\n", &format!("{{\n{imports}"), 1);
    }
    let item = instance.body.item();
    let spot = match instance.body {
        BodyId::Function(function) => hir::function(db, function).name.spot,
        _ => hir::item(db, item).name.spot,
    };
    fragment.text = fragment.mark(Loc { owner: Owner::Item(item), spot }, site, &format!("pub {text}"));
    Function { fragment, mentions: scope.mentions.take(), errors }
}

/// A function without its body.
pub struct Head {
    pub name: String,
    pub generics: Vec<Name>,
    pub params: Vec<Param>,
    pub ret: String,
    pub bounds: String,
    pub asynchrony: Asynchrony,
}

pub struct Param {
    pub local: Local,
    /// The type that decides its Rust form. It differs from the variable's where a trait declares it generically.
    pub declared: Ty,
    pub passing: Passing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Asynchrony {
    None,
    Async,
    /// It returns a boxed future, as it is recursive or in a trait.
    Boxed,
}

fn head_of_function(scope: &Scope<'_>, def: Def, typed: &TypedBody) -> Head {
    let db = scope.db;
    let mut head = head(scope, def, types::bounds(db, def), Ty::clone);
    if head.asynchrony == Asynchrony::Async && calls::is_recursive(db, def.into(), ()) {
        head.asynchrony = Asynchrony::Boxed;
    }
    if yields(typed) {
        let rest = if head.asynchrony == Asynchrony::None { "rt::Teardown" } else { "rt::Future<()>" };
        head.ret = format!("({}, {rest})", head.ret);
    }
    head
}

/// Whether the body is that of a fixture with a `yield`, which returns the rest of itself beside its value.
pub fn yields(typed: &TypedBody) -> bool {
    typed.block.stmts.iter().any(|stmt| matches!(stmt.kind, StmtKind::Yield(_)))
}

/// The head of `def`, with `instantiate` applied to its types.
pub fn head<'b>(
    scope: &Scope<'_>,
    def: Def,
    bounds: impl IntoIterator<Item = &'b Bound>,
    instantiate: impl Fn(&Ty) -> Ty,
) -> Head {
    let db = scope.db;
    let signature = types::signature(db, def);
    let param = |(index, param): (usize, &types::Parameter)| {
        let passing = repr::passing(db, def, index);
        let name = if index == 0 && repr::has_self(db, def) { "self" } else { &param.name };
        let local = Local {
            storage: parameter_storage(scope, &param.ty, passing),
            declared_mut: param.mutable,
            site: repr::has_guessed_passing(db, def, index).then(|| foreign::param_site(db, def, index)),
            ..Local::new(name, instantiate(&param.ty))
        };
        Param { local, declared: param.ty.clone(), passing }
    };
    Head {
        name: if def.owner.is_some() { names::method(db, def) } else { names::item(db, def.function.item) },
        generics: signature.all_params[signature.inherited..].to_vec(),
        params: signature.params.iter().enumerate().map(param).collect(),
        ret: scope.result(&instantiate(&signature.ret)),
        bounds: scope.where_clause(bounds),
        asynchrony: if signature.is_async { Asynchrony::Async } else { Asynchrony::None },
    }
}

fn head_of_value(scope: &Scope<'_>, body: BodyId, instance: Instance, typed: &TypedBody) -> Head {
    let db = scope.db;
    let (generics, bounds) = match body {
        BodyId::ParamDefault(function, _) => {
            let def = Def { function, owner: instance.owner };
            (types::signature(db, def).all_params.clone(), types::signature(db, def).bounds.as_slice())
        }
        BodyId::FieldDefault(id, _) => (types::adt(db, id).params.clone(), types::adt(db, id).bounds.as_slice()),
        _ => (Vec::new(), [].as_slice()),
    };
    let (name, ret, bounds) = (names::body(db, body), scope.result(&typed.ret), scope.where_clause(bounds));
    Head { name, generics, params: Vec::new(), ret, bounds, asynchrony: Asynchrony::None }
}

impl Head {
    /// `fn name(..) -> R where ..`, where `declare` gives each parameter's name.
    pub fn text(&self, scope: &Scope<'_>, mut declare: impl FnMut(usize) -> String) -> String {
        let is_boxed = self.asynchrony == Asynchrony::Boxed;
        let lifetime = if is_boxed { "'a " } else { "" };
        let param = |(index, Param { local, declared, passing }): (usize, &Param)| {
            let name = declare(index);
            match passing {
                Passing::Borrow if local.name == "self" => format!("&{lifetime}self"),
                Passing::Mut if local.name == "self" => format!("&{lifetime}mut self"),
                Passing::Own if local.name == "self" => name,
                // A generic parameter is a plain reference, whatever type it turns out to be.
                Passing::Borrow if matches!(declared, Ty::Param(_)) => {
                    format!("{name}: &{lifetime}{}", scope.ty(&local.ty))
                }
                Passing::Mut if matches!(declared, Ty::Param(_)) => {
                    format!("{name}: &{lifetime}mut {}", scope.ty(&local.ty))
                }
                _ => format!("{name}: {}", scope.param(&local.ty, *passing, lifetime)),
            }
        };
        let params = self.params.iter().enumerate().map(param).collect::<Vec<_>>().join(", ");
        let generics = is_boxed.then(|| "'a".to_owned()).into_iter().chain(generic_params(&self.generics));
        let ret = match self.ret.as_str() {
            ret if is_boxed => format!(" -> rt::Boxed<'a, {ret}>"),
            "()" => String::new(),
            ret => format!(" -> {ret}"),
        };
        let keyword = if self.asynchrony == Asynchrony::Async { "async fn" } else { "fn" };
        format!("{keyword} {}{}({params}){ret}{}", self.name, angled(generics.collect()), self.bounds)
    }
}

/// The whole function, with marks in `fragment`, and what is wrong with its ownership.
pub fn print(
    scope: &Scope<'_>,
    guesses: &Guesses<'_>,
    owner: Owner,
    head: &Head,
    typed: &TypedBody,
    fragment: &mut Fragment,
) -> (String, Vec<Diagnostic<Loc>>) {
    let params: Vec<Local> = head.params.iter().map(|param| param.local.clone()).collect();
    if params.iter().any(|param| param.site.is_some()) {
        guesses.answers();
    }
    let mut body = lower::body(scope, guesses, owner, typed, params, head.asynchrony != Asynchrony::None);
    order::arrange(&mut body);
    text_index::hoist(&mut body);
    lasting::refer(scope.db, &mut body);
    ownership::analyze(scope.db, &mut body);

    let mut printer = Printer::new(scope, guesses, &body, owner, fragment);
    let signature = head.text(scope, |index| printer.parameter(LocalId(index as u32)));
    let mut block = printer.function_body(head.ret != "()");
    if head.asynchrony == Asynchrony::Boxed {
        let output = if head.ret.starts_with("impl ") { "_" } else { &head.ret };
        block = format!("{{\nrt::boxed::<{output}>(async move {block})\n}}");
    }
    (format!("{signature} {block}"), printer.errors)
}
