//! The module through which `rt::test` calls the tests: a function for each test and fixture that gathers its arguments.

use super::items::{HEADER, function};
use super::layout::Fragment;
use super::lower::{default_instance, literal_text};
use super::print::parameter_storage;
use super::repr::{self, Passing};
use super::rust_type::{self, Scope};
use super::{Entry, ir, names, program};
use crate::db::{Db, File};
use crate::hir::{BodyId, ItemId, Literal};
use crate::types::test_plan::{self, Supply, Test};
use crate::types::tree::ExprKind;
use crate::types::{self, Ty};

/// The name under which the runner asks for a test.
pub fn test_key(db: &dyn Db, id: ItemId) -> String {
    format!("{}::{}", names::module(db, id.module), id.name)
}

pub fn module(scope: &Scope<'_>, files: &[File]) -> Fragment {
    let db = scope.db;
    let mut harness = Harness { db, scope, fixtures: Vec::new(), out: Fragment::default() };
    harness.out.line(format!("//! The tests and their fixtures.\n\n{HEADER}"));
    harness.out.line("use rt::test::{Context, Scope, Served, Suite, Take as _};\n\npub static SUITES: &[Suite] = &[");
    for &file in files {
        let statics = program::for_statics(db, &program::modules(db, &Entry::Tests(vec![file])), "renew");
        harness.out.line(format!("Suite {{\nrenew_statics: || {{\n{statics}}},\ntests: &["));
        test_plan::plan(db, file).tests.iter().for_each(|test| harness.test(test));
        harness.out.line("],\n},");
    }
    harness.out.line("];");
    // A fixture may bring in more of them.
    let mut number = 0;
    while let Some(&id) = harness.fixtures.get(number) {
        harness.fixture(number, id);
        number += 1;
    }
    harness.out
}

struct Harness<'a> {
    db: &'a dyn Db,
    scope: &'a Scope<'a>,
    /// Those that have been asked for. The position is the number by which `rt::test` knows one.
    fixtures: Vec<ItemId>,
    out: Fragment,
}

impl Harness<'_> {
    fn test(&mut self, test: &Test) {
        let mut body: String = test.autouse.iter().map(|&id| self.serve(id) + ";\n").collect();
        let params = &types::signature(self.db, test_plan::def(test.id)).params;
        for (index, (list, names)) in test_plan::tables(self.db, test.id).iter().enumerate() {
            let variable = |name| format!("mut arg{}", params.iter().take_while(|it| it.name != name).count());
            let mut variables: Vec<String> = names.iter().copied().map(variable).collect();
            let pattern = if variables.len() == 1 { variables.remove(0) } else { rust_type::tuple(variables) };
            body += &format!("let {pattern} = context.row({index}, {});\n", self.evaluate(*list));
        }
        let call = self.call(test.id, &test.arguments, &mut body);
        body += &match types::signature(self.db, test_plan::def(test.id)).ret {
            Ty::Result(..) => format!("rt::test::returned({call});"),
            _ => format!("{call};"),
        };
        self.add(test.id, &format!("({:?}, |context| {{\n{body}\n}}),", test_key(self.db, test.id)));
    }

    fn fixture(&mut self, number: usize, id: ItemId) {
        let fixture = test_plan::fixture(self.db, id).expect("only fixtures are served");
        let signature = types::signature(self.db, test_plan::def(id));
        let mut body = String::new();
        let call = self.call(id, &fixture.arguments, &mut body);
        body += &if function::yields(types::typed_body(self.db, test_plan::def(id).into())) {
            let rest =
                if signature.is_async { "rt::Teardown::new(|| crate::support::task::block_on(rest))" } else { "rest" };
            format!("let (value, rest) = {call};\n(value, Some({rest}))")
        } else {
            format!("({call}, None)")
        };
        let head =
            format!("fn fixture{number}(context: &mut Context) -> Served<{}>", self.scope.result(&signature.ret));
        let set_up = format!("context.fixture({number}, Scope::{:?}, |context| {{\n{body}\n}})", fixture.scope);
        self.out.line("");
        self.add(id, &format!("{head} {{\n{set_up}\n}}"));
    }

    /// The call of a test or fixture. The statements that bind its arguments are added to `before`.
    fn call(&mut self, id: ItemId, supplies: &[Supply], before: &mut String) -> String {
        let (def, mut args) = (test_plan::def(id), Vec::new());
        let signature = types::signature(self.db, def);
        for (index, (supply, param)) in supplies.iter().zip(&signature.params).enumerate() {
            let passing = repr::passing(self.db, def, index);
            let is_lent = matches!(supply, Supply::Fixture(_)) && passing == Passing::Borrow;
            let value = match *supply {
                Supply::Table | Supply::Missing => None,
                Supply::Fixture(id) if is_lent => Some(self.serve(id)),
                Supply::Fixture(id) => Some(self.serve(id) + ".owned(context)"),
                Supply::TemporaryFolder { enter } => {
                    let folder = format!("context.temporary_folder({enter})");
                    Some(if param.ty == Ty::Str { folder } else { format!("rt::Path::new({folder})") })
                }
                Supply::Default(body) => Some(self.default(body, &param.ty)),
            };
            before.extend(value.map(|value| format!("let mut arg{index} = {value};\n")));
            let is_view =
                matches!(parameter_storage(self.scope, &param.ty, passing), ir::Storage::View | ir::Storage::MutView);
            let stars = "*".repeat(usize::from(is_lent) + usize::from(is_view));
            args.push(match passing {
                Passing::Own => format!("arg{index}"),
                Passing::Borrow => format!("&{stars}arg{index}"),
                Passing::Mut => format!("&mut {stars}arg{index}"),
            });
        }
        let call = format!("{}({})", self.scope.item(id), args.join(", "));
        if signature.is_async { format!("crate::support::task::block_on({call})") } else { call }
    }

    /// An expression that gives a fixture's value.
    fn serve(&mut self, id: ItemId) -> String {
        let number = self.fixtures.iter().take_while(|&&it| it != id).count();
        self.fixtures.extend((number == self.fixtures.len()).then_some(id));
        format!("fixture{number}(context)")
    }

    fn default(&self, body: BodyId, ty: &Ty) -> String {
        match types::typed_body(self.db, default_instance(body)).block.value.as_deref().map(|it| &it.kind) {
            Some(ExprKind::Literal(literal @ (Literal::Str(_) | Literal::Bytes(_)))) => {
                format!("<{}>::from({})", self.scope.ty(ty), literal_text(literal, ty))
            }
            Some(ExprKind::Literal(literal)) => literal_text(literal, ty),
            _ => self.evaluate(body),
        }
    }

    fn evaluate(&self, body: BodyId) -> String {
        names::path(self.db, None, body.item().module, &names::body(self.db, body)) + "()"
    }

    /// Adds code that stands for a test or fixture.
    fn add(&mut self, id: ItemId, text: &str) {
        let text = self.out.mark(types::name_loc(self.db, id), None, text);
        self.out.line(text);
    }
}
