//! Traits, their implementations, and their values.
//!
//! An adopter has every method as its own, defaults included, so a Rust trait only declares and an `impl` only forwards.

use super::function::{self, Asynchrony, Head};
use crate::db::{Db, Name};
use crate::emit::foreign::Guesses;
use crate::emit::layout::Fragment;
use crate::emit::rust_type::Scope;
use crate::emit::{names, repr};
use crate::hir::{self, BinaryOp, ItemId, Loc, Owner, Spot, UnaryOp};
use crate::types::tree::{Arg, Block, Conversion, Expr, ExprKind, Local, LocalId, TypedBody};
use crate::types::{self, Bound, Def, TraitRef, Ty};

pub fn declaration(scope: &Scope<'_>, id: ItemId, out: &mut Fragment) {
    let (db, def) = (scope.db, types::trait_def(scope.db, id));
    let this = TraitRef { id, args: def.params.iter().copied().map(Ty::Param).collect() };
    // Rust's own traits would rule out `dyn`. A bound on this trait names them as well.
    let supertraits = def.supertraits.iter().filter(|it| !def.dynamic || types::native_path(db, it.id).is_none());
    let mut bounds: Vec<String> = supertraits.map(|it| scope.trait_ref(it)).collect();
    bounds.push(
        match def.dynamic {
            true => "::std::fmt::Debug + rt::Show + Send + Sync + 'static",
            false if passes_self_on(db, def) => "rt::Value + rt::Show",
            false => "Sized + rt::Show",
        }
        .into(),
    );

    out.line(format!("\npub trait {}{}: {} {{", names::item(db, id), scope.generics(&def.params), bounds.join(" + ")));
    for &method in &def.methods {
        let head = method_head(scope, method, &this, &Ty::abstract_self());
        out.line(head.text(scope, |index| parameter_name(&head, index)) + ";");
    }
    for (head, _) in object_methods(scope, &this, &Ty::abstract_self()) {
        out.line(head + ";");
    }
    out.line("}");
    if def.dynamic {
        object(scope, &this, &def.params, out);
    }
}

/// Whether `Self` is an argument of a generic type or trait, which then may copy it.
fn passes_self_on(db: &dyn Db, def: &types::Trait) -> bool {
    let has_self = |ty: &Ty| ty.any(&|part| *part == Ty::abstract_self());
    let takes_self = |ty: &Ty| matches!(ty, Ty::Adt(..) | Ty::Trait(_) | Ty::Fn(..)) && has_self(ty);
    let in_signature = |it: &types::Signature| {
        let bounds = it.bounds.iter().map(|bound| bound.kind.as_ty());
        it.params
            .iter()
            .map(|param| param.ty.clone())
            .chain([it.ret.clone()])
            .chain(bounds)
            .any(|ty| ty.any(&takes_self))
    };
    def.supertraits.iter().flat_map(|it| &*it.args).any(has_self)
        || def.methods.iter().any(|&method| in_signature(types::signature(db, method)))
}

/// Makes `Box<dyn Trait>` a value like any other, and an adopter of the trait and its supertraits.
fn object(scope: &Scope<'_>, this: &TraitRef, params: &[Name], out: &mut Fragment) {
    let db = scope.db;
    let (generics, name, boxed) = (scope.generics(params), scope.trait_ref(this), Ty::Trait(this.clone()));
    let copy = format!("{}(self)", object_path(scope, "boxed", this.id));
    out.line(format!("\nimpl{generics} ToOwned for dyn {name} {{\ntype Owned = Box<Self>;\n\nfn to_owned(&self) -> Box<Self> {{\n{copy}\n}}\n}}"));
    out.line(format!(
        "\nimpl{generics} Clone for Box<dyn {name}> {{\nfn clone(&self) -> Self {{\nToOwned::to_owned(&**self)\n}}\n}}"
    ));

    for adopted in lineage(db, this) {
        let forward = |&method: &Def| {
            let head = method_head(scope, method, &adopted, &boxed);
            let mut args: Vec<String> = (0..head.params.len()).map(|index| parameter_name(&head, index)).collect();
            let signature = head.text(scope, |index| args[index].clone());
            let body = match repr::has_self(db, method) {
                false => format!(
                    "rt::fault(\"TypeError: `{}` needs a concrete type, not `{}`\")",
                    method.function.name(),
                    this.id.name
                ),
                true => {
                    args[0] =
                        if head.params[0].passing == repr::Passing::Mut { "&mut **self" } else { "&**self" }.into();
                    let path = match gives_self(db, method) {
                        true => object_path(scope, &method.function.name(), this.id),
                        false => format!("<_ as {}>::{}", scope.trait_ref(&adopted), head.name),
                    };
                    format!("{path}({})", args.join(", "))
                }
            };
            format!("{signature} {{\n{body}\n}}")
        };
        let mut items: Vec<String> = types::trait_def(db, adopted.id).methods.iter().map(forward).collect();
        items.extend(
            object_methods(scope, &adopted, &boxed).into_iter().map(|(head, body)| format!("{head} {{\n{body}\n}}")),
        );
        out.line(format!(
            "\nimpl{generics} {} for Box<dyn {name}> {{\n{}\n}}",
            scope.trait_ref(&adopted),
            items.join("\n\n")
        ));
    }
}

/// `impl adopted for ty`, where `params` are the type parameters in `ty`.
pub fn implementation(scope: &Scope<'_>, ty: &Ty, params: &[Name], adopted: &TraitRef, out: &mut Fragment) {
    let db = scope.db;
    let mut items = Vec::new();
    for &method in &types::trait_def(db, adopted.id).methods {
        let mut head = method_head(scope, method, adopted, ty);
        let body = forwarding(db, method, ty, adopted, &mut head);
        let guesses = Guesses::new(db, move || types::item_key(db, method.function.item));
        // The body is made up, so its marks would point nowhere.
        let (text, _) =
            function::print(scope, &guesses, Owner::Item(adopted.id), &head, &body, &mut Fragment::default());
        // The trait must take a Rust value in a way that suits each adopter's own method.
        let loc = Loc { owner: Owner::Item(method.function.item), spot: hir::function(db, method.function).name.spot };
        let sites = head.params.iter().filter_map(|param| param.local.site.clone());
        items.push(sites.fold(crate::emit::layout::unmarked(&text), |text, site| out.mark(loc, Some(site), &text)));
    }
    items.extend(object_methods(scope, adopted, ty).into_iter().map(|(head, body)| format!("{head} {{\n{body}\n}}")));

    // The type adopts the trait only for those arguments with which all its methods work.
    let needed =
        lineage(db, adopted).flat_map(|it| &types::trait_def(db, it.id).methods).map(|def| def.function.name());
    let methods = needed.filter_map(|name| types::find_method(db, ty, name));
    let of_owner = |def: Def| {
        let signature = types::signature(db, def);
        let is_trait = def.owner.is_some_and(|owner| types::is_trait(db, owner));
        types::bounds(db, def)
            .iter()
            .filter(move |it| !is_trait && signature.all_params[..signature.inherited].contains(&it.param))
    };
    let mut bounds = scope.where_clause(methods.flat_map(|callee| of_owner(callee.def)));
    if !params.is_empty() {
        let def = types::trait_def(db, adopted.id);
        let natives = def.supertraits.iter().filter(|it| !def.dynamic && types::native_path(db, it.id).is_some());
        for required in natives.map(|it| scope.trait_ref(it)).chain(["rt::Show".to_owned()]) {
            bounds += &format!("{} {}: {required}", if bounds.is_empty() { " where" } else { "," }, scope.ty(ty));
        }
    }
    let (generics, items) = (scope.generics(params), items.join("\n\n"));
    out.line(format!("\nimpl{generics} {} for {}{bounds} {{\n{items}\n}}", scope.trait_ref(adopted), scope.ty(ty)));
}

/// A trait's method as `adopter` has it.
fn method_head(scope: &Scope<'_>, method: Def, adopted: &TraitRef, adopter: &Ty) -> Head {
    let (db, signature) = (scope.db, types::signature(scope.db, method));
    let own = |bound: &&Bound| signature.all_params[signature.inherited..].contains(&bound.param);
    let instantiate = |ty: &Ty| as_adopted(db, ty, adopted, adopter);
    let bounds: Vec<Bound> = types::bounds(db, method)
        .iter()
        .filter(own)
        .map(|it| Bound { param: it.param, kind: it.kind.map(instantiate) })
        .collect();
    let mut head = function::head(scope, method, &bounds, instantiate);
    if signature.is_async {
        head.asynchrony = Asynchrony::Boxed;
    }
    if types::trait_def(db, adopted.id).dynamic && (gives_self(db, method) || !repr::has_self(db, method)) {
        head.bounds = " where Self: Sized".into();
    }
    head
}

fn as_adopted(db: &dyn Db, ty: &Ty, adopted: &TraitRef, adopter: &Ty) -> Ty {
    let params: Vec<Name> = types::trait_def(db, adopted.id).params.iter().copied().chain(["Self".into()]).collect();
    ty.substitute(&params, &[&adopted.args[..], std::slice::from_ref(adopter)].concat())
}

/// A body that does with the parameters what the adopter's own method, or else its operator, does.
fn forwarding(db: &dyn Db, method: Def, ty: &Ty, adopted: &TraitRef, head: &mut Head) -> TypedBody {
    let signature = types::signature(db, method);
    let ret = as_adopted(db, &signature.ret, adopted, ty);
    let expr = |ty: &Ty, kind| Expr { spot: Spot(0), ty: ty.clone(), kind };
    let mut values = (0..).zip(&head.params).map(|(id, param)| expr(&param.local.ty, ExprKind::Local(LocalId(id))));
    let name = method.function.name();

    let kind = match (types::find_method(db, ty, name), ty) {
        (Some(mut callee), _) => {
            let own = types::signature(db, callee.def);
            callee.type_args = callee.type_args[..own.inherited]
                .iter()
                .cloned()
                .chain(head.generics.iter().copied().map(Ty::Param))
                .collect();
            let given = callee.instantiate(own, &own.ret);
            let mut call =
                ExprKind::Call { callee, args: (0..).zip(values).map(|(index, value)| Arg { index, value }).collect() };
            if signature.is_async {
                call = ExprKind::Await(Box::new(expr(&Ty::Future(given.clone().into()), call)));
            }
            match given == ret {
                true => call,
                false => ExprKind::Convert { how: Conversion::ToTrait, operand: Box::new(expr(&given, call)) },
            }
        }
        (None, Ty::Fn(..)) => ExprKind::CallValue {
            callee: Box::new(values.next().expect("`__call__` has a receiver")),
            args: values.collect(),
        },
        (None, _) => {
            let is_shift = name.contains("shift");
            let mut operands =
                values.enumerate().map(|(index, value)| match value.ty == ret || is_shift && index == 1 {
                    true => Box::new(value),
                    false => {
                        Box::new(expr(&ret, ExprKind::Convert { how: Conversion::Number, operand: Box::new(value) }))
                    }
                });
            let lhs = operands.next().expect("an operator has an operand");
            match operands.next() {
                Some(rhs) => ExprKind::Binary { op: operator(&name), lhs, rhs },
                None => {
                    ExprKind::Unary { op: if name == "__neg__" { UnaryOp::Neg } else { UnaryOp::Invert }, operand: lhs }
                }
            }
        }
    };
    let locals = head
        .params
        .iter()
        .map(|it| Local { name: None, ty: it.local.ty.clone(), mutable: false, shared: false })
        .collect();
    TypedBody { locals, block: Block { stmts: Vec::new(), value: Some(Box::new(expr(&ret, kind))) }, ret }
}

fn operator(dunder: &str) -> BinaryOp {
    match dunder.trim_matches('_') {
        "add" => BinaryOp::Add,
        "sub" => BinaryOp::Sub,
        "mul" => BinaryOp::Mul,
        "div" => BinaryOp::Div,
        "floordiv" => BinaryOp::FloorDiv,
        "mod" => BinaryOp::Mod,
        "and" => BinaryOp::BitAnd,
        "or" => BinaryOp::BitOr,
        "xor" => BinaryOp::BitXor,
        "lshift" => BinaryOp::Shl,
        "rshift" => BinaryOp::Shr,
        _ => BinaryOp::Pow,
    }
}

/// The hidden methods by which a `dyn Trait` is copied, is passed as one of a subtrait's supertraits, and calls the
/// methods that return `Self`. Each is a head and the body that it has for `adopter`.
fn object_methods(scope: &Scope<'_>, this: &TraitRef, adopter: &Ty) -> Vec<(String, String)> {
    let db = scope.db;
    if !scope.is_dynamic(this) {
        return Vec::new();
    }
    let name = scope.trait_ref(this);
    let copy = match adopter {
        _ if types::is_moved(db, adopter) || !can_clone(db, adopter) => {
            format!("rt::fault({:?})", format!("TypeError: a `{}` cannot be copied", adopter))
        }
        _ => "Box::new(Clone::clone(self))".into(),
    };
    let mut methods = vec![
        (format!("fn {}(&self) -> Box<dyn {name}>", names::object_method(db, "boxed", this.id)), copy),
        (
            format!("fn {}(&mut self) -> &mut (dyn {name} + 'static)", names::object_method(db, "as_mut", this.id)),
            "self".into(),
        ),
    ];
    for owner in lineage(db, this) {
        for &method in
            types::trait_def(db, owner.id).methods.iter().filter(|&&it| gives_self(db, it) && repr::has_self(db, it))
        {
            let mut head = method_head(scope, method, &owner, adopter);
            let args: Vec<String> = (0..head.params.len()).map(|index| parameter_name(&head, index)).collect();
            let call = format!("<Self as {}>::{}({})", scope.trait_ref(&owner), head.name, args.join(", "));
            (head.name, head.ret, head.bounds) =
                (names::object_method(db, &method.function.name(), this.id), format!("Box<dyn {name}>"), String::new());
            let body = match head.asynchrony {
                Asynchrony::None => format!("Box::new({call})"),
                _ => format!("rt::boxed(async move {{ Box::new({call}.await) as {} }})", head.ret),
            };
            methods.push((head.text(scope, |index| args[index].clone()), body));
        }
    }
    methods
}

fn can_clone(db: &dyn Db, ty: &Ty) -> bool {
    !matches!(ty, Ty::Adt(id, _) if repr::holds_foreign(db, ty) && super::derive::lacks_clone(db, *id))
}

fn object_path(scope: &Scope<'_>, method: &str, id: ItemId) -> String {
    format!("{}::{}", scope.trait_path(id), names::object_method(scope.db, method, id))
}

/// A trait and its supertraits, other than Rust's own.
fn lineage<'a>(db: &'a dyn Db, this: &'a TraitRef) -> impl Iterator<Item = TraitRef> + 'a {
    let boxed = Ty::Trait(this.clone());
    let supertraits =
        types::trait_def(db, this.id).supertraits.iter().map(move |it| it.map(|ty| as_adopted(db, ty, this, &boxed)));
    std::iter::once(this.clone()).chain(supertraits).filter(move |it| types::native_path(db, it.id).is_none())
}

fn gives_self(db: &dyn Db, method: Def) -> bool {
    types::signature(db, method).ret == Ty::abstract_self()
}

fn parameter_name(head: &Head, index: usize) -> String {
    match head.params[index].local.name.as_str() {
        "self" => "self".into(),
        "_" => format!("_{index}"),
        name => names::plain(&name.to_lowercase()) + if name.contains(char::is_uppercase) { "__lower" } else { "" },
    }
}

/// Declares the standard traits that the program has named, each with an `impl` for every type that has its methods.
pub fn standard(scope: &Scope<'_>, adts: &[ItemId]) -> Fragment {
    let db = scope.db;
    let mut out = Fragment::default();
    out.line(format!("//! The traits of Incan's standard library that the program uses.\n\n{}", super::HEADER));
    let param = |name: &str| Ty::Param(name.into());
    let function = |count: usize| Ty::Fn(["A", "B"].into_iter().take(count).map(param).collect(), param("R").into());
    let mut candidates: Vec<Ty> = types::IntTy::ALL.map(Ty::Int).into();
    candidates.extend([Ty::Float, Ty::F32, Ty::Bool, Ty::Str, Ty::Range, function(0), function(1), function(2)]);
    candidates.extend([Ty::list(param("T")), Ty::Set(param("T").into()), Ty::option(param("T"))]);
    candidates.extend([Ty::Dict(param("K").into(), param("V").into()), Ty::result(param("T"), param("E"))]);
    let mut natives = scope.mentions.borrow().natives.clone();
    // A builtin collection's `__iter__` is yet to mention this.
    natives.extend(hir::std_item(db, "prelude", "_Elements").filter(|id| !natives.contains(id)));
    candidates.extend(adts.iter().chain(&natives).map(|&id| types::self_type(db, id)));

    // Printing one trait may name another.
    let next = |index: usize| scope.mentions.borrow().std_traits.get(index).copied();
    for id in (0..).map_while(next) {
        declaration(scope, id, &mut out);
        for ty in &candidates {
            let params: Vec<Name> =
                ty.parts().filter_map(|it| if let Ty::Param(name) = it { Some(*name) } else { None }).collect();
            for args in types::conformances(db, ty, id) {
                implementation(scope, ty, &params, &TraitRef { id, args }, &mut out);
            }
        }
    }
    out
}
