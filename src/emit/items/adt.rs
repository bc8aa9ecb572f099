//! Models, classes, enums and newtypes.

use super::{Json, derive, function, traits};
use crate::emit::layout::Fragment;
use crate::emit::lower::literal_text;
use crate::emit::repr::Holder;
use crate::emit::rust_type::Scope;
use crate::emit::{names, repr};
use crate::hir::{self, ItemId, Literal, Loc, Owner};
use crate::types::{self, Adt, AdtKind, Instance, Ty};

pub fn declaration(scope: &Scope<'_>, id: ItemId, methods: &[Instance], json: &Json, out: &mut Fragment) {
    let (db, adt) = (scope.db, types::adt(scope.db, id));
    let this = types::self_type(db, id);
    let loc = Loc { owner: Owner::Item(id), spot: hir::item(db, id).name.spot };
    let derives = derive::Derives::new(scope, id, json);

    let mut own = Fragment::default();
    let attributes = derives.attributes(loc, &mut own);
    own.line(format!("\n{attributes}{}", definition(scope, id, &derives)));
    if adt.kind == AdtKind::Enum || !methods.is_empty() {
        own.line(format!("\nimpl{} {} {{", scope.generics(&adt.params), scope.ty(&this)));
        for (index, &method) in methods.iter().enumerate() {
            own.text += if index > 0 { "\n" } else { "" };
            function::include(scope, method, &mut own);
        }
        if adt.kind == AdtKind::Enum {
            own.line(format!("{}{}", if methods.is_empty() { "" } else { "\n" }, variant_methods(adt)));
        }
        own.line("}");
    }
    derives.implementations(&mut own);
    // The standard traits are implemented where they are declared, if the program uses them.
    let is_own = |id: ItemId| !hir::is_std(db, id.module.file) && types::native_path(db, id).is_none();
    for adopted in adt.traits.iter().filter(|it| is_own(it.id)) {
        traits::implementation(scope, &this, &adt.params, adopted, &mut own);
    }
    let text = out.include(&own);
    let marked = out.mark(loc, derives.site(), text.trim());
    out.line(format!("\n{marked}"));
}

fn definition(scope: &Scope<'_>, id: ItemId, derives: &derive::Derives<'_>) -> String {
    let (db, adt) = (scope.db, types::adt(scope.db, id));
    let name = names::item(db, id) + &scope.generics(&adt.params);
    let member = |ty: &Ty| Holder::boxed_if(repr::is_boxed(db, id, ty)).ty(scope.ty(ty));
    let unused: Vec<Ty> = repr::unused_params(db, id).into_iter().map(Ty::Param).collect();
    let skip = derives.serde("skip");
    let marker =
        (!unused.is_empty()).then(|| format!("::std::marker::PhantomData<{}>", scope.ty(&Ty::Tuple(unused.into()))));
    match adt.kind {
        AdtKind::Newtype => {
            let marker = marker.map_or(String::new(), |marker| format!(", {}pub {marker}", skip.replace('\n', " ")));
            format!("pub struct {name}(pub {}{marker});", member(&adt.fields[0].ty))
        }
        AdtKind::Model | AdtKind::Class => {
            let field = |it: &types::Field| {
                let ty = Holder::of(db, id, it).ty(scope.ty(&it.ty));
                format!("{}pub {}: {ty},\n", derives.field_attributes(it), names::member(&it.name))
            };
            let fields: String = adt
                .fields
                .iter()
                .map(field)
                .chain(marker.map(|it| format!("{skip}pub type__marker: {it},\n")))
                .collect();
            if fields.is_empty() {
                format!("pub struct {name} {{}}")
            } else {
                format!("pub struct {name} {{\n{fields}}}")
            }
        }
        AdtKind::Enum => {
            let variant = |it: &types::Variant| {
                let payload = it.payload.iter().map(member).collect::<Vec<_>>().join(", ");
                let payload = if payload.is_empty() { payload } else { format!("({payload})") };
                format!("{}{}{payload},\n", derives.variant_attributes(it), names::member(&it.name))
            };
            let marker = marker.map(|it| format!("{skip}Type__Marker({it}),\n"));
            format!("pub enum {name} {{\n{}}}", adt.variants.iter().map(variant).chain(marker).collect::<String>())
        }
    }
}

/// What the prelude's `message`, `value` and `from_value` call.
fn variant_methods(adt: &Adt) -> String {
    let arms = |value: &dyn Fn(&types::Variant) -> String| -> String {
        let arms =
            adt.variants.iter().map(|it| format!("Self::{} {{ .. }} => {},\n", names::member(&it.name), value(it)));
        format!(
            "match self {{\n{}{}}}",
            arms.collect::<String>(),
            if adt.params.is_empty() && !adt.variants.is_empty() { "" } else { "_ => unreachable!(),\n" }
        )
    };
    let mut text =
        format!("pub fn variant_name(&self) -> &'static str {{\n{}\n}}", arms(&|it| format!("{:?}", it.name.as_str())));
    let Some(Some(first)) = adt.variants.first().map(|it| &it.value) else { return text };
    let (owned, borrowed, own) =
        if matches!(first, Literal::Str(_)) { ("String", "str", ".to_owned()") } else { ("i64", "i64", "") };
    let literal =
        |it: &types::Variant| it.value.as_ref().map(|value| literal_text(value, &Ty::INT)).unwrap_or_default();
    text += &format!("\n\npub fn variant_value(&self) -> {owned} {{\n{}\n}}", arms(&|it| literal(it) + own));
    let cases: String = adt
        .variants
        .iter()
        .map(|it| format!("{} => Some(Self::{}),\n", literal(it), names::member(&it.name)))
        .collect();
    text + &format!(
        "\n\npub fn from_variant_value(value: &{borrowed}) -> Option<Self> {{\nmatch value {{\n{cases}_ => None,\n}}\n}}"
    )
}
