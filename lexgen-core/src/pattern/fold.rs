//! Case folding on the `regex` crate's syntax trees.

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::{self, Class, Hir, HirKind};

/// Adds the other case of each ASCII letter. It works on the syntax, so that it comes before negation.
pub fn fold_ascii(tree: &mut Ast) {
    match tree {
        Ast::Literal(letter) if letter.c.is_ascii_alphabetic() => {
            let mut kind = ClassSet::Item(ClassSetItem::Literal((**letter).clone()));
            fold_set(&mut kind);
            *tree = Ast::class_bracketed(ast::ClassBracketed { span: letter.span, negated: false, kind });
        }
        Ast::ClassBracketed(class) => fold_set(&mut class.kind),
        Ast::Repetition(repeat) => fold_ascii(&mut repeat.ast),
        Ast::Group(group) => fold_ascii(&mut group.ast),
        Ast::Alternation(choice) => choice.asts.iter_mut().for_each(fold_ascii),
        Ast::Concat(series) => series.asts.iter_mut().for_each(fold_ascii),
        _ => {}
    }
}

fn fold_set(set: &mut ClassSet) {
    match set {
        ClassSet::Item(item) => fold_item(item),
        ClassSet::BinaryOp(operation) => {
            [&mut operation.lhs, &mut operation.rhs].into_iter().for_each(|side| fold_set(side))
        }
    }
}

fn fold_item(item: &mut ClassSetItem) {
    let range = match item {
        ClassSetItem::Literal(one) => one.c..=one.c,
        ClassSetItem::Range(range) => range.start.c..=range.end.c,
        ClassSetItem::Bracketed(class) => return fold_set(&mut class.kind),
        ClassSetItem::Union(union) => return union.items.iter_mut().for_each(fold_item),
        ClassSetItem::Ascii(class)
            if matches!(class.kind, ast::ClassAsciiKind::Lower | ast::ClassAsciiKind::Upper) =>
        {
            return class.kind = ast::ClassAsciiKind::Alpha;
        }
        _ => return,
    };
    let span = *item.span();
    let others =
        (b'A'..=b'z').filter(|byte| byte.is_ascii_alphabetic() && range.contains(&char::from(byte ^ 0x20)));
    let others = others.map(|byte| {
        ClassSetItem::Literal(ast::Literal { span, kind: ast::LiteralKind::Verbatim, c: char::from(byte) })
    });
    *item = ClassSetItem::Union(ast::ClassSetUnion { span, items: others.chain([item.clone()]).collect() });
}

/// How many characters are in a pattern's classes, before negation. Folding visits each one.
pub fn folded_characters(regex: &str, tree: &Ast) -> usize {
    let size =
        |class: &Ast| match hir::translate::Translator::new().translate(regex, class).map(Hir::into_kind) {
            Ok(HirKind::Class(Class::Unicode(class))) => class.iter().map(|range| range.len()).sum(),
            _ => 0,
        };
    let all = |trees: &[Ast]| trees.iter().map(|tree| folded_characters(regex, tree)).sum();
    match tree {
        Ast::ClassUnicode(_) => size(tree),
        Ast::ClassBracketed(class) => {
            size(&Ast::class_bracketed(ast::ClassBracketed { negated: false, ..(**class).clone() }))
        }
        Ast::Repetition(repeat) => folded_characters(regex, &repeat.ast),
        Ast::Group(group) => folded_characters(regex, &group.ast),
        Ast::Alternation(choice) => all(&choice.asts),
        Ast::Concat(series) => all(&series.asts),
        _ => 0,
    }
}
