//! The outline of each action, given the rules that share it and the text that it can see.

use std::collections::HashSet;

use super::actions::Outline;
use super::idioms::Text;
use super::returns::{Known, Returned};
use super::shapes::can_start_with;
use crate::dfa::DEAD;
use crate::grammar::ModeChange;
use crate::pattern::Pattern;
use crate::pipeline::Unit;
use crate::spec::{c, RuleText};

/// The C that stands for the end of input in a mode with no rule for it.
pub const DEFAULT_END: &str = "yyterminate();";

const NO_TEXT: Text<'_> = Text { patterns: &[], is_exact: false, may_be_empty: true };

#[derive(Default)]
pub struct Outlines {
    /// By the offset of the action's C; [`DEFAULT_END`] has none.
    pub outlines: Vec<(Option<usize>, Outline)>,
    /// The characters that a `return yytext[0]` can yield.
    pub loose: HashSet<u8>,
    /// Whether a rule for the end of input can lead to another.
    pub needs_chain: bool,
}

pub fn outlines(unit: &Unit, known: &Known<'_>) -> Outlines {
    let (grammar, keeping) = (unit.grammar(), modes_after_more(unit, known));
    let (rules, mut all): (Vec<&RuleText>, _) = (unit.spec.rules().collect(), Outlines::default());
    for shared in rules.split_inclusive(|rule| !rule.continues) {
        let Some(body) = shared.last().filter(|last| !last.continues).map(|last| &last.body) else {
            continue;
        };
        let numbers: Vec<usize> = shared.iter().filter_map(|text| text.rule).collect();
        let matching = || numbers.iter().map(|&number| &grammar.rules[number]);
        let (patterns, is_end): (Vec<&Pattern>, _) =
            (matching().map(|rule| &rule.pattern).collect(), numbers.len() < shared.len());
        let text = Text {
            patterns: &patterns,
            is_exact: matching().flat_map(|rule| &rule.modes).all(|mode| !keeping.contains(mode)),
            may_be_empty: matching().any(|rule| rule.context.is_some() && rule.pattern.lengths().0 == 0),
        };
        let mut outline = Outline::new(unit.source.slice(body), text, known);
        outline.is_whole &= !is_end
            || patterns.is_empty()
            || (outline.rest.is_empty() && outline.token != Some(Returned::First));
        if outline.token == Some(Returned::First) {
            let can_start =
                |&byte: &u8| !text.is_exact || numbers.iter().any(|&rule| can_win_with(unit, rule, byte));
            all.loose.extend((0..=u8::MAX).filter(can_start));
        }
        all.needs_chain |= is_end && outline.may_change && outline.token != Some(Returned::End);
        all.outlines.push((Some(body.start), outline));
    }
    // At the end of input, flex drops any text that `yymore` has kept.
    let mut endless = (0..grammar.modes.len()).filter(|&mode| grammar.modes[mode].eof.is_none());
    if endless.any(|mode| known.macros.is_defined("yyterminate") || keeping.contains(&mode)) {
        let outline = Outline::new(DEFAULT_END, NO_TEXT, known);
        all.needs_chain |= outline.may_change;
        all.outlines.push((None, outline));
    }
    all
}

/// The modes in which a match can follow text that `yymore` has kept.
fn modes_after_more(unit: &Unit, known: &Known<'_>) -> HashSet<usize> {
    let (grammar, mut modes, mut shared) = (unit.grammar(), HashSet::new(), Vec::new());
    let all = || (0..grammar.modes.len()).collect();
    for rule in unit.spec.rules() {
        shared.extend(rule.rule.map_or_else(all, |rule| grammar.rules[rule].modes.clone()));
        let code = unit.source.slice(&rule.body);
        if known.reaches(&c::tokens(code).0, &["yymore"]) {
            let outline = Outline::new(code, NO_TEXT, known);
            modes.extend(match outline.change {
                Some(ModeChange::Begin(mode) | ModeChange::Push(mode)) => vec![mode],
                _ if outline.may_change => all(),
                _ => shared.clone(),
            });
        }
        shared.retain(|_| rule.continues);
    }
    modes
}

/// Whether a rule can be the one to match a text that starts with `byte`.
fn can_win_with(unit: &Unit, index: usize, byte: u8) -> bool {
    let (rule, dfa) = (&unit.grammar().rules[index], &unit.automata.minimal);
    let wins = |&start: &u32| {
        let state = dfa.step(start, Some(byte));
        state != DEAD
            && unit.automata.outcomes[dfa.label(state) as usize].iter().any(|outcome| outcome.rule == index)
    };
    match rule.pattern.fixed_length() == Some(1) && rule.context.is_none() {
        true => rule.modes.iter().any(|&mode| dfa.mode_starts(mode).iter().any(wins)),
        false => can_start_with(&rule.pattern, byte),
    }
}
