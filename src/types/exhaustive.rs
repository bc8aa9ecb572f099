//! Which values a `match` misses and which arms it never takes, by the usefulness algorithm.

use rustc_hash::FxHashMap;

use super::display::commas;
use super::tree::{Arm, Pat, PatKind};
use super::{AdtKind, Ty, adt};
use crate::db::Db;
use crate::hir::Literal;

/// How many missing patterns are worked out.
pub const MAX_MISSING: usize = 8;
/// How much work a match may take beyond its own size. The problem is NP-hard.
const BUDGET: usize = 2_000_000;

pub struct Coverage {
    /// As a program would write them.
    pub missing: Vec<String>,
    /// By index among the arms.
    pub unreachable: Vec<usize>,
}

/// `None` if the match is too intricate to work out.
pub fn coverage(db: &dyn Db, arms: &[Arm]) -> Option<Coverage> {
    let rows = arms.iter().enumerate().map(|(arm, it)| Row {
        arm,
        guarded: it.guard.is_some(),
        columns: vec![Some(&it.pattern)],
    });
    let mut search = Search { db, reached: vec![false; arms.len()], budget: BUDGET + 16 * arms.len() };
    let missing = search.missing(rows.collect(), 1)?.into_iter().flatten().collect();
    Some(Coverage { missing, unreachable: (0..arms.len()).filter(|&arm| !search.reached[arm]).collect() })
}

/// What is left to match of one arm, last column first. `None` matches anything.
#[derive(Clone)]
struct Row<'a> {
    arm: usize,
    guarded: bool,
    columns: Vec<Option<&'a Pat>>,
}

/// A pattern for each column, last column first.
type Witness = Vec<String>;

/// The outermost shape of a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape<'a> {
    /// A tuple, a record or the unit.
    Only,
    /// Of an enum, Option, Result or `bool`.
    Variant(usize),
    Number(u128, bool),
    Float(u64),
    Text(&'a [u8]),
}

struct Search<'db> {
    db: &'db dyn Db,
    reached: Vec<bool>,
    budget: usize,
}

impl Search<'_> {
    fn missing(&mut self, mut rows: Vec<Row>, width: usize) -> Option<Vec<Witness>> {
        self.budget = self.budget.checked_sub(1 + rows.len() * width.max(1))?;
        let takes_all = |row: &Row| row.columns.iter().all(|&pat| shape(pat).is_none() && !is_or(pat));
        if let Some(last) = rows.iter().position(|row| !row.guarded && takes_all(row)) {
            rows.truncate(last + 1);
        }
        if rows.iter().all(takes_all) {
            rows.iter().for_each(|row| self.reached[row.arm] = true);
            let covered = rows.iter().any(|row| !row.guarded);
            return Some(if covered { Vec::new() } else { vec![vec!["_".to_owned(); width]] });
        }

        let mut heads = Vec::with_capacity(rows.len());
        for mut row in rows {
            let head = row.columns.pop().flatten();
            split_alternatives(head, row, &mut heads);
        }
        let (mut shapes, mut groups, mut wild) = (Vec::new(), FxHashMap::<Shape, Vec<usize>>::default(), Vec::new());
        for (index, (head, _)) in heads.iter().enumerate() {
            let Some(shape) = shape(*head) else {
                wild.push(index);
                continue;
            };
            let group = groups.entry(shape).or_default();
            shapes.extend(group.is_empty().then_some(shape));
            group.push(index);
        }

        let ty = heads.iter().find_map(|(head, _)| head.filter(|_| shape(*head).is_some())).map(|pat| &pat.ty);
        let absent = ty.map_or_else(|| vec!["_".to_owned()], |ty| self.absent(ty, |it| groups.contains_key(&it)));
        let mut found = Vec::new();
        if !absent.is_empty() {
            let rest = self.missing(wild.iter().map(|&index| heads[index].1.clone()).collect(), width - 1)?;
            found.extend(
                absent.iter().flat_map(|head| rest.iter().map(|it| [&it[..], std::slice::from_ref(head)].concat())),
            );
        }
        for shape in shapes {
            let mut members = groups[&shape].clone();
            let example = heads[members[0]].0?;
            let mut parts: Vec<u32> = members.iter().flat_map(|&index| part_indexes(heads[index].0)).collect();
            parts.sort_unstable();
            parts.dedup();
            members.extend(&wild);
            members.sort_unstable();
            let rows = members.into_iter().map(|index| {
                let (head, mut row) = heads[index].clone();
                row.columns.extend(parts.iter().rev().map(|&index| part(head, index)));
                row
            });
            for mut witness in self.missing(rows.collect(), width - 1 + parts.len())? {
                let inner: Vec<String> = witness.drain(width - 1..).rev().collect();
                // A number or text that an arm names adds nothing to the `_` that is missing anyway.
                if found.len() < MAX_MISSING && matches!(shape, Shape::Only | Shape::Variant(_)) {
                    witness.push(self.write(&example.ty, shape, &parts, &inner));
                    found.push(witness);
                }
            }
        }
        found.truncate(MAX_MISSING);
        Some(found)
    }

    /// Patterns for the shapes of a type that are not `present`.
    fn absent(&self, ty: &Ty, present: impl Fn(Shape) -> bool) -> Vec<String> {
        let arities: Vec<usize> = match ty {
            Ty::Bool => vec![0, 0],
            Ty::Option(_) => vec![1, 0],
            Ty::Result(..) => vec![1, 1],
            _ if present(Shape::Only) => Vec::new(),
            Ty::Adt(id, _) => adt(self.db, *id).variants.iter().map(|variant| variant.payload.len()).collect(),
            _ => return vec!["_".to_owned()],
        };
        let absent =
            arities.into_iter().enumerate().filter(|&(index, _)| !present(Shape::Variant(index))).take(MAX_MISSING);
        absent.map(|(index, arity)| self.write(ty, Shape::Variant(index), &[], &vec!["_".to_owned(); arity])).collect()
    }

    fn write(&self, ty: &Ty, shape: Shape, parts: &[u32], inner: &[String]) -> String {
        let name = match (ty, shape) {
            (Ty::Bool, Shape::Variant(index)) => ["false", "true"][index].to_owned(),
            (Ty::Option(_), Shape::Variant(index)) => ["Some", "None"][index].to_owned(),
            (Ty::Result(..), Shape::Variant(index)) => ["Ok", "Err"][index].to_owned(),
            (Ty::Adt(id, _), Shape::Variant(index)) => {
                format!("{}.{}", id.name, adt(self.db, *id).variants[index].name)
            }
            (Ty::Adt(id, _), _) if adt(self.db, *id).kind == AdtKind::Newtype => id.name.to_string(),
            (Ty::Adt(id, _), _) => {
                let fields = &adt(self.db, *id).fields;
                let named = parts.iter().zip(inner).map(|(&index, it)| format!("{}={it}", fields[index as usize].name));
                return format!("{}({})", id.name, commas(named));
            }
            (Ty::Unit, _) => "None".to_owned(),
            (Ty::Tuple(_), _) if let [only] = inner => return format!("({only},)"),
            _ => String::new(),
        };
        if inner.is_empty() { name } else { format!("{name}({})", commas(inner)) }
    }
}

fn is_or(pat: Option<&Pat>) -> bool {
    pat.is_some_and(|pat| matches!(pat.kind, PatKind::Or(_)))
}

fn split_alternatives<'a>(head: Option<&'a Pat>, row: Row<'a>, out: &mut Vec<(Option<&'a Pat>, Row<'a>)>) {
    match head.map(|pat| &pat.kind) {
        Some(PatKind::Or(sides)) => sides.iter().for_each(|side| split_alternatives(Some(side), row.clone(), out)),
        _ => out.push((head, row)),
    }
}

fn shape(pat: Option<&Pat>) -> Option<Shape<'_>> {
    Some(match &pat?.kind {
        PatKind::Wild | PatKind::Bind(_) | PatKind::Or(_) | PatKind::Rust { .. } => return None,
        PatKind::Tuple(_) | PatKind::Record(_) => Shape::Only,
        PatKind::Variant { index, .. } => Shape::Variant(*index as usize),
        PatKind::Literal(Literal::None) if pat?.ty == Ty::Unit => Shape::Only,
        PatKind::Literal(Literal::None) => Shape::Variant(1),
        PatKind::Literal(Literal::Bool(value)) => Shape::Variant(usize::from(*value)),
        PatKind::Literal(Literal::Int { magnitude, negative }) => Shape::Number(*magnitude, *negative),
        PatKind::Literal(Literal::Float(bits)) => Shape::Float(*bits),
        PatKind::Literal(Literal::Str(text)) => Shape::Text(text.as_bytes()),
        PatKind::Literal(Literal::Bytes(bytes)) => Shape::Text(bytes),
    })
}

fn part_indexes(pat: Option<&Pat>) -> Vec<u32> {
    match pat.map(|pat| &pat.kind) {
        Some(PatKind::Tuple(parts) | PatKind::Variant { payload: parts, .. }) => (0..parts.len() as u32).collect(),
        Some(PatKind::Record(fields)) => fields.iter().map(|(index, _)| *index).collect(),
        _ => Vec::new(),
    }
}

fn part(pat: Option<&Pat>, index: u32) -> Option<&Pat> {
    match &pat?.kind {
        PatKind::Tuple(parts) | PatKind::Variant { payload: parts, .. } => parts.get(index as usize),
        PatKind::Record(fields) => fields.iter().find(|(it, _)| *it == index).map(|(_, pat)| pat),
        _ => None,
    }
}
