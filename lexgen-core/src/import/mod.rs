//! A flex file as a `.lex` file that matches exactly as it does.

mod actions;
mod declarations;
mod hazards;
mod idioms;
mod macros;
mod outlines;
mod patterns;
mod plan;
mod returns;
mod shapes;
mod statements;
mod warnings;
mod writer;

use std::collections::HashSet;

use self::declarations::{Code, Declarations};
use self::macros::Macros;
use self::returns::Known;
use crate::pipeline::Unit;
use crate::spec::{c, rust, Piece};

#[derive(Default)]
pub struct Imported {
    pub text: String,
    /// Each rule whose action is left as a `todo!()`, by its pattern.
    pub to_port: Vec<Note>,
    /// How many `todo!()`s those come to, since actions that are alike share a function.
    pub todos: usize,
    /// The C outside the actions that can change scanning.
    pub hazards: Vec<Note>,
    /// What the import takes for granted, or does otherwise than flex, by its line in the flex file.
    pub warnings: Vec<(usize, String)>,
    /// How many rules and end-of-input rules there are, and how many of them have their token, their
    /// change of mode or all of their action.
    pub outlined: [usize; 2],
    /// Whether there was C outside the actions, which is now comments.
    pub has_code: bool,
}

pub struct Note {
    /// The line in the flex file.
    pub old: usize,
    /// The line in the new file.
    pub new: usize,
    pub text: String,
}

pub fn import(unit: &Unit) -> Imported {
    let mut names = Names::new(&["Initial", "skip", "more", "begin", "push", "pop"]);
    let modes: Vec<String> = unit.grammar().modes.iter().map(|mode| names.fresh(&mode.name)).collect();
    let (source, outline) = (&unit.source, &unit.spec.outline);
    let code = |pieces: &[Piece]| -> String {
        let texts = pieces.iter().filter_map(|piece| {
            if let Piece::Text(place) = piece {
                Some(source.slice(place))
            } else {
                None
            }
        });
        let is_code =
            |text: &&str| !text.starts_with('%') || text.starts_with("%{") || text.starts_with("%top");
        texts
            .filter(is_code)
            .flat_map(|text| [text.trim().trim_start_matches("%{").trim_end_matches("%}"), "\n"])
            .collect()
    };
    let (above, among) =
        outline.split_at(outline.iter().position(|piece| matches!(piece, Piece::Rules)).unwrap_or(0));
    let (above, among) = (code(above), code(among));
    let below = unit.spec.bindings.epilogue.as_ref().map_or("", |place| source.slice(place));
    let actions: String = unit.spec.rules().flat_map(|rule| [source.slice(&rule.body), "\n"]).collect();
    // An action can define a macro for those after it, so such a one is never sure.
    let macros = Macros::new(&format!("{above}{among}#if\n{actions}"));
    let texts = [above + below, among, actions].map(|text| macros::without_directives(&text));
    let [outer, inner, actions] = texts.each_ref().map(|text| c::tokens(text).0);
    let options = outline.iter().filter_map(|piece| {
        if let Piece::Options(place) = piece {
            Some(source.slice(place))
        } else {
            None
        }
    });
    let known = Known {
        declarations: Declarations::new(&Code { outer: &outer, inner: &inner, actions: &actions }, &macros),
        macros: &macros,
        grammar: unit.grammar(),
        counts_lines: options
            .flat_map(str::split_whitespace)
            .any(|word| matches!(word, "yylineno" | "lex-compat")),
        has_anchors: (0..modes.len())
            .any(|mode| unit.automata.minimal.mode_starts(mode).windows(2).any(|pair| pair[0] != pair[1])),
    };
    writer::write(unit, &modes, &plan::plan(unit, &modes, &known), &macros)
}

/// Gives out Rust identifiers that are close to C's, and distinct.
struct Names {
    taken: HashSet<String>,
}

impl Names {
    fn new(taken: &[&str]) -> Names {
        Names { taken: taken.iter().map(|&name| name.to_owned()).collect() }
    }

    fn fresh(&mut self, name: &str) -> String {
        let mut name = name.replace('-', "_");
        while !rust::is_identifier(&name) || !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}
