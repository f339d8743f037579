//! What the syntax tree of a regex tells about its matches.

use regex_syntax::hir::{self, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look};

/// The longest text that every match holds, which may be empty.
pub(super) fn required_literal(hir: &Hir) -> &[u8] {
    match hir.kind() {
        HirKind::Literal(literal) => &literal.0,
        HirKind::Capture(group) => required_literal(&group.sub),
        HirKind::Repetition(repeated) if repeated.min > 0 => required_literal(&repeated.sub),
        HirKind::Concat(parts) => {
            parts.iter().rev().map(required_literal).max_by_key(|text| text.len()).unwrap_or(&[])
        }
        _ => &[],
    }
}

/// The regex that matches in a text of many lines just what `hir` matches in each line alone.
pub(super) fn within_lines(hir: &Hir) -> Hir {
    let each = |parts: &[Hir]| parts.iter().map(within_lines).collect();
    match hir.kind() {
        HirKind::Literal(literal) if literal.0.contains(&b'\n') => Hir::fail(),
        HirKind::Class(Class::Unicode(class)) => {
            let mut class = class.clone();
            class.difference(&ClassUnicode::new([ClassUnicodeRange::new('\n', '\n')]));
            Hir::class(Class::Unicode(class))
        }
        HirKind::Class(Class::Bytes(class)) => {
            let mut class = class.clone();
            class.difference(&hir::ClassBytes::new([hir::ClassBytesRange::new(b'\n', b'\n')]));
            Hir::class(Class::Bytes(class))
        }
        HirKind::Look(Look::Start) => Hir::look(Look::StartLF),
        HirKind::Look(Look::End) => Hir::look(Look::EndLF),
        HirKind::Empty | HirKind::Literal(_) | HirKind::Look(_) => hir.clone(),
        HirKind::Repetition(repeated) => {
            Hir::repetition(repeated.with(within_lines(&repeated.sub)))
        }
        HirKind::Capture(group) => Hir::capture(hir::Capture {
            index: group.index,
            name: group.name.clone(),
            sub: Box::new(within_lines(&group.sub)),
        }),
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(parts) => Hir::alternation(each(parts)),
    }
}

/// The names of the groups in a regex as it is written, in order. Simplifying it may lose some.
pub(super) fn group_names(ast: &regex_syntax::ast::Ast) -> Vec<String> {
    use regex_syntax::ast::{Ast, GroupKind};
    match ast {
        Ast::Group(group) => {
            let own = match &group.kind {
                GroupKind::CaptureName { name, .. } => Some(name.name.clone()),
                _ => None,
            };
            own.into_iter().chain(group_names(&group.ast)).collect()
        }
        Ast::Repetition(repeated) => group_names(&repeated.ast),
        Ast::Concat(parts) => parts.asts.iter().flat_map(group_names).collect(),
        Ast::Alternation(parts) => parts.asts.iter().flat_map(group_names).collect(),
        _ => Vec::new(),
    }
}
