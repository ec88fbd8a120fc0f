//! Which of a pattern's groups a rule's fields or its callback take.

use lexgen_core::emit::Field;
use lexgen_core::grammar::Group;
use lexgen_core::pattern::regex::Parsed;
use lexgen_core::pattern::Pattern;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Error, Fields, Lifetime, Variant};

use crate::rule::Rule;

/// The pattern with only these of its groups, numbered in this order.
pub fn keep(pattern: &Pattern, numbers: &[usize]) -> Pattern {
    pattern.map(&|node| match node {
        Pattern::Group(number, inner) => match numbers.iter().position(|&own| own == number) {
            Some(number) => Pattern::Group(number, inner),
            None => *inner,
        },
        other => other,
    })
}

/// The groups that the rule's action takes. The pattern is left with those alone.
pub fn take(
    rule: &mut Rule,
    variant: Option<&Variant>,
    parsed: Option<&mut Parsed>,
) -> syn::Result<Vec<Group>> {
    let fields = variant.map_or(&Fields::Unit, |variant| &variant.fields);
    let names = parsed.as_ref().map_or(&[][..], |parsed| &parsed.groups);
    if names.is_empty() {
        rule.take_captures_as_callback();
    }
    let numbers = wanted(rule, fields, names)?;
    let Some(parsed) = parsed else { return Ok(Vec::new()) };
    let group = |&number: &usize| Group {
        name: parsed.groups[number].clone(),
        optional: !parsed.pattern.always_has(number),
    };
    let groups: Vec<Group> = numbers.iter().map(group).collect();
    parsed.pattern = keep(&parsed.pattern, &numbers);
    let is_option = |field: &syn::Field| {
        Field::new(None, &field.ty.to_token_stream(), &Lifetime::new("'s", field.span()), field.span())
            .inner
            .is_some()
    };
    match fields
        .iter()
        .zip(&groups)
        .find(|(field, group)| rule.callback.is_none() && group.optional && !is_option(field))
    {
        Some((field, _)) => Err(Error::new_spanned(
            &field.ty,
            "a match can be without this field's group; make the field an `Option`",
        )),
        None => Ok(groups),
    }
}

/// The number of the group for each field, or for each parameter of the callback.
fn wanted(rule: &Rule, fields: &Fields, names: &[Option<String>]) -> syn::Result<Vec<usize>> {
    let (all, captures) = ((0..names.len()).collect(), rule.captures.as_ref());
    let by_name = |name: &syn::Ident| {
        let own = name.unraw().to_string();
        let message = format!(
            "the pattern has no group for this field; write `(?<{own}>…)` in it, or give the rule a callback"
        );
        names.iter().position(|each| each.as_ref() == Some(&own)).ok_or(Error::new(name.span(), message))
    };
    match (fields, captures) {
        (Fields::Named(_) | Fields::Unnamed(_), _) if fields.is_empty() => Err(Error::new_spanned(fields, "a variant with a rule and no fields has no brackets")),
        (_, Some(word)) if names.is_empty() => Err(Error::new(word.span(), "`captures` needs a pattern with a group, as in `#([0-9]+)`")),
        _ if rule.callback.is_some() => Ok(if captures.is_some() { all } else { Vec::new() }),
        (Fields::Named(_), _) => fields.iter().flat_map(|field| &field.ident).map(by_name).collect(),
        (_, Some(_)) if fields.len() == names.len() => Ok(all),
        (_, Some(word)) => {
            let message = format!("with `captures`, each field takes one group, but the groups are {} and the fields {}; a group written `(?:…)` is not counted", names.len(), fields.len());
            Err(Error::new(word.span(), message))
        }
        _ if fields.len() > 1 => Err(Error::new_spanned(fields, "to fill several fields, give the pattern a group for each and add `captures`, or give the rule a callback that returns a tuple")),
        _ => Ok(Vec::new()),
    }
}
