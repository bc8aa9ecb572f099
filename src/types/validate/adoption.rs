//! Whether a type fulfils its traits, and whether a trait can be fulfilled.

use super::{Check, is_unusable, method_loc};
use crate::db::{Db, Name};
use crate::hir::codes::{DUPLICATE_DECLARATION, NOT_SUPPORTED};
use crate::hir::{self, BodyKind, DecoratorValue, FnId, ItemId, Loc, Owner, Receiver, TypeDecl};
use crate::types::capability::Capability;
use crate::types::codes::ADOPTION;
use crate::types::demand::{Goal, Solver};
use crate::types::display::commas;
use crate::types::header::{decorator_args, header, written_fields};
use crate::types::lower::{MAX_ANCESTORS, too_many_ancestors};
use crate::types::tree::Callee;
use crate::types::{
    Bound, Def, Report, Signature, TraitRef, Ty, adt, bounds, find_method, members, name_loc, param_types, prelude,
    signature, trait_def, traits,
};

/// One way in which a type fails a trait.
struct Fault {
    /// The trait, the name of its member, and the type's method in question. An heir need not repeat a parent's fault.
    key: (ItemId, Name, Option<FnId>),
    report: Report,
}

impl Check<'_> {
    pub(super) fn trait_decl(&mut self, decl: &TypeDecl) {
        let (db, id) = (self.db, self.id);
        self.required_fields();
        if trait_def(db, id).supertraits.len() > MAX_ANCESTORS {
            return self.reports.push(too_many_ancestors(db, id, "traits"));
        }
        let mut supertraits = header(db, id).adopts.iter();
        if let Some(through) = supertraits.find(|it| it.id == id || traits::is_subtrait(db, it.id, id)) {
            let report = Report::error(ADOPTION, format!("the trait `{}` is its own supertrait", id.name));
            let report = report.label(self.name_loc(), format!("through `{}`", through.id.name));
            return self.reports.push(report.help("remove a `with` from the cycle"));
        }
        if !decl.adopts.is_empty() {
            self.adopted_once(&trait_def(db, id).supertraits);
        }
    }

    fn required_fields(&mut self) {
        let mut seen: Vec<hir::Ident> = Vec::new();
        for arg in decorator_args(self.db, self.id, "requires") {
            let (Some(ident), DecoratorValue::Type(_)) = (arg.name, &arg.value) else {
                let report =
                    Report::error(ADOPTION, "`@requires` takes fields with their types").at(self.loc(arg.spot));
                self.reports.push(report.help("write `@requires(name: str)`"));
                continue;
            };
            if let Some(first) = seen.iter().find(|it| it.name == ident.name) {
                let report =
                    Report::error(DUPLICATE_DECLARATION, format!("the field `{}` is required twice", ident.name));
                let report = report.at(self.loc(ident.spot)).label(self.loc(first.spot), "first required here");
                self.reports.push(report.help("remove one of the two"));
            }
            seen.push(ident);
        }
    }

    pub(super) fn adoptions(&mut self) {
        let (db, id) = (self.db, self.id);
        if adt(db, id).traits.is_empty() || !self.adopted_once(&adt(db, id).traits) {
            return;
        }
        let known = header(db, id).parent.as_ref().map_or_else(Vec::new, |&(parent, _)| faults(db, parent));
        let new = faults(db, id).into_iter().filter(|fault| known.iter().all(|it| it.key != fault.key));
        self.reports.extend(new.map(|fault| fault.report));
    }

    /// Whether each generic trait has the same arguments, by whichever way it comes. `kept` are the first of each.
    fn adopted_once(&mut self, kept: &[TraitRef]) -> bool {
        let header = header(self.db, self.id);
        let explicit = header.adopts.iter().filter(|it| it.args.len() == trait_def(self.db, it.id).params.len());
        let clash = explicit.flat_map(|it| traits::with_supertraits(self.db, it, &header.self_ty)).find_map(|it| {
            let differs =
                |first: &&TraitRef| first.id == it.id && first.args.iter().zip(&*it.args).any(|(a, b)| !a.agrees(b));
            Some(format!("it has both `{}` and `{it}`", kept.iter().find(differs)?))
        });
        let Some(label) = clash else { return true };
        let report =
            Report::error(NOT_SUPPORTED, "not supported yet: repeated trait adoption").label(self.name_loc(), label);
        self.reports.push(report.help("give the trait the same arguments in both places"));
        false
    }
}

fn faults(db: &dyn Db, id: ItemId) -> Vec<Fault> {
    let mut faults = Vec::new();
    for adopted in &adt(db, id).traits {
        let (adoption, before) = (Adoption { db, id, adopted }, faults.len());
        faults.extend(adoption.fields());
        faults.extend(trait_def(db, adopted.id).methods.iter().filter_map(|&wanted| adoption.method(wanted)));
        if faults.len() == before {
            faults.extend(adoption.arguments());
        }
    }
    faults
}

/// A type, and one of its traits.
struct Adoption<'db> {
    db: &'db dyn Db,
    id: ItemId,
    adopted: &'db TraitRef,
}

impl Adoption<'_> {
    fn fields(&self) -> impl Iterator<Item = Fault> {
        let (db, adt, declarer) = (self.db, adt(self.db, self.id), self.adopted.id);
        header(db, declarer).fields.iter().zip(written_fields(db, declarer)).filter_map(
            move |(wanted, (name, written))| {
                let ty = self.as_adopted(&wanted.ty);
                let report = match adt.field(name).map(|index| &adt.fields[index].ty) {
                    Some(actual) if actual.agrees(&ty) => return None,
                    Some(actual) => self.unfulfilled(format!("its field `{name}` is `{actual}`, not `{ty}`")),
                    None if members::is_incomplete(db, self.id) => return None,
                    None => self.unfulfilled(format!("it has no field `{name}`")),
                };
                let report = report.label(Loc { owner: Owner::Item(declarer), spot: written.spot }, "required here");
                Some(Fault {
                    key: (declarer, name, None),
                    report: report.help(format!("declare the field `{name}: {ty}`")),
                })
            },
        )
    }

    fn method(&self, wanted: Def) -> Option<Fault> {
        let (db, name) = (self.db, wanted.function.name());
        let declared = hir::function(db, wanted.function);
        // Of what the prelude lends a type, only an enum's methods count.
        let is_own = |it: &Callee| it.def.owner == Some(self.id) || it.def.function.item.name.ends_with("Enum");
        let actual = find_method(db, &header(db, self.id).self_ty, name).filter(is_own);
        let report = match &actual {
            _ if declared.incomplete => return None,
            None if members::is_incomplete(db, self.id) => return None,
            None => self.missing(wanted),
            Some(it) if it.def.function == wanted.function || is_unusable(db, it.def) => return None,
            Some(it) if declared.body == BodyKind::Code && self.is_rival(it.def) => self.conflict(wanted, it.def),
            Some(it) => self.mismatch(wanted, it).or_else(|| self.stricter(wanted, it.def))?,
        };
        Some(Fault { key: (self.adopted.id, name, actual.map(|it| it.def.function)), report })
    }

    fn missing(&self, wanted: Def) -> Report {
        let (db, name) = (self.db, wanted.function.name());
        let mut report = self.with_declaration(self.unfulfilled(format!("it has no method `{name}`")), wanted);
        let own = adt(db, self.id).methods.iter().filter(|it| it.function.item == self.id);
        let near = crate::diagnostics::closest(&name, own.map(|it| it.function.name().as_str()));
        if let Some(def) = near.and_then(|near| adt(db, self.id).method(near)) {
            report = report.label(method_loc(db, def.function), format!("did you mean `{name}`?"));
        }
        report.help(format!("add `{}`", self.header_text(wanted)))
    }

    /// Whether the method is the default of a trait that does not build on this one.
    fn is_rival(&self, actual: Def) -> bool {
        let other = actual.function.item;
        adt(self.db, self.id).traits.iter().any(|it| it.id == other)
            && !traits::is_subtrait(self.db, other, self.adopted.id)
    }

    fn conflict(&self, wanted: Def, actual: Def) -> Report {
        let (name, first, second) = (wanted.function.name(), actual.function.item.name, self.adopted.id.name);
        let report = Report::error(
            ADOPTION,
            format!("`{first}` and `{second}` both give `{}` a default `{name}`", self.id.name),
        );
        let report = report.at(name_loc(self.db, self.id));
        let report = [actual, wanted].into_iter().fold(report, |report, def| self.with_declaration(report, def));
        report.help(format!("define `{name}` on `{}`; it can call `{first}.{name}(self)`", self.id.name))
    }

    fn mismatch(&self, wanted: Def, actual: &Callee) -> Option<Report> {
        let (db, name) = (self.db, wanted.function.name());
        let (expected, found) = (signature(db, wanted), signature(db, actual.def));
        let mut args: Vec<Option<Ty>> = self.adopted.args.iter().cloned().map(Some).collect();
        let self_ty = &header(db, self.id).self_ty;
        let (instantiate, conformance) =
            (|ty: &Ty| actual.instantiate(found, ty), |ty: &Ty, id| traits::conformance(db, ty, id));
        // Only the standard traits let `self` stand for `mut self`.
        let changes = |it: &Signature| it.receiver == Some(Receiver::Mut);
        if (changes(expected) == changes(found) || prelude::is_std(db, self.adopted.id))
            && traits::signature_matches(expected, found, self_ty, instantiate, conformance, &mut args)
        {
            return None;
        }
        let mut report = self.unfulfilled(format!("its method `{name}` has another signature"));
        if !prelude::is_std(db, actual.def.function.item) {
            report = report.label(method_loc(db, actual.def.function), "this does not match the trait's");
        }
        Some(report.help(format!("declare it as `{}`", self.header_text(wanted))))
    }

    /// A caller that knows only the trait meets only the trait's bounds on a generic method.
    fn stricter(&self, wanted: Def, actual: Def) -> Option<Report> {
        let db = self.db;
        let (expected, found) = (signature(db, wanted), signature(db, actual));
        let (theirs, ours) = (&expected.all_params[expected.inherited..], &found.all_params[found.inherited..]);
        if ours.is_empty() {
            return None;
        }
        let names = [&expected.all_params[..], &[crate::types::self_name()]].concat();
        let types =
            [&self.adopted.args[..], &param_types(ours), std::slice::from_ref(&header(db, self.id).self_ty)].concat();
        let granted = bounds(db, wanted).iter().filter_map(|bound| {
            let param = ours[theirs.iter().position(|&it| it == bound.param)?];
            Some(Bound { param, kind: bound.kind.map(|ty| ty.substitute(&names, &types)) })
        });
        let mut solver = Solver::new(db, self.id.module, granted.collect());
        let extra = bounds(db, actual).iter().filter(|bound| ours.contains(&bound.param)).find(|bound| {
            solver.solve(Goal::Satisfies(Ty::Param(bound.param), bound.kind.clone())).is_err()
                || !solver.implied.is_empty()
        })?;
        let name = wanted.function.name();
        let report = self
            .unfulfilled(format!("its method `{name}` asks more of `{}` than the trait does", extra.param))
            .label(method_loc(db, actual.function), format!("this needs `{} with {}`", extra.param, extra.kind));
        Some(self.with_declaration(report, wanted).help(format!("write that bound on the trait's `{name}`")))
    }

    /// A generic trait that is adopted without arguments needs methods that tell them.
    fn arguments(&self) -> Option<Fault> {
        let (db, name) = (self.db, self.adopted.id.name);
        let is_bare = header(db, self.id).adopts.iter().any(|it| it.id == self.adopted.id && it.args.is_empty());
        let is_sound = |&def: &Def| signature::declared(db, def).reports.is_empty() && !is_unusable(db, def);
        let unknown = is_bare
            && self.adopted.args.contains(&Ty::Error)
            && Capability::of_trait(db, self.adopted.id).is_none()
            && !members::is_incomplete(db, self.id)
            && adt(db, self.id).methods.iter().all(is_sound);
        unknown.then(|| {
            let report = Report::error(ADOPTION, format!("cannot infer the type arguments of `{name}`"))
                .at(name_loc(db, self.id));
            let help = format!("write them: `with {name}[{}]`", commas(&trait_def(db, self.adopted.id).params));
            Fault { key: (self.adopted.id, name, None), report: report.help(help) }
        })
    }

    fn unfulfilled(&self, why: String) -> Report {
        let message = format!("`{}` does not fulfil the trait `{}`", self.id.name, self.adopted.id.name);
        Report::error(ADOPTION, message).label(name_loc(self.db, self.id), why)
    }

    fn with_declaration(&self, report: Report, def: Def) -> Report {
        match prelude::is_std(self.db, def.function.item) {
            true => report,
            false => report.label(method_loc(self.db, def.function), "declared here"),
        }
    }

    fn as_adopted(&self, ty: &Ty) -> Ty {
        let with_args = ty.substitute(&trait_def(self.db, self.adopted.id).params, &self.adopted.args);
        with_args.substitute(&[crate::types::self_name()], std::slice::from_ref(&header(self.db, self.id).self_ty))
    }

    /// The first line of a trait's method, as this adopter would write it.
    fn header_text(&self, def: Def) -> String {
        let it @ Signature { all_params, inherited, .. } = signature(self.db, def);
        let shown = |ty: &Ty| ty.substitute(&all_params[..*inherited], &self.adopted.args);
        let receiver = it.receiver.map(|receiver| match receiver {
            Receiver::Plain => "self".to_owned(),
            Receiver::Mut => "mut self".to_owned(),
            Receiver::Cls => "cls".to_owned(),
        });
        let params = it.params.iter().skip(usize::from(it.takes_self()));
        let params = params.map(|it| format!("{}{}: {}", if it.mutable { "mut " } else { "" }, it.name, shown(&it.ty)));
        let keyword = if it.is_async { "async def" } else { "def" };
        let generics = if all_params.len() > *inherited {
            format!("[{}]", commas(&all_params[*inherited..]))
        } else {
            String::new()
        };
        format!(
            "{keyword} {}{generics}({}) -> {}",
            def.function.name(),
            commas(receiver.into_iter().chain(params)),
            shown(&it.ret)
        )
    }
}
