//! Specs and inputs drawn from a string of bytes, so that proptest and the fuzzer can both steer.

/// Choices read off a string of bytes. Once it runs out, every choice is the first.
pub struct Dice<'a>(pub &'a [u8]);

impl Dice<'_> {
    pub fn roll(&mut self, sides: usize) -> usize {
        let Some((&byte, rest)) = self.0.split_first() else { return 0 };
        self.0 = rest;
        usize::from(byte) % sides
    }

    pub fn pick<'t>(&mut self, choices: &[&'t str]) -> &'t str {
        choices[self.roll(choices.len())]
    }
}

/// The bytes for so many cases, the same on every run. `CASES` in the environment multiplies their number.
pub fn seeds(count: u64) -> impl Iterator<Item = Vec<u8>> {
    let times: u64 = std::env::var("CASES").ok().and_then(|times| times.parse().ok()).unwrap_or(1);
    (0..count * times).map(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        (0..600).map(|_| random.u8(..)).collect()
    })
}

/// What a random pattern may use.
#[derive(Clone, Copy)]
pub struct Syntax {
    pub atoms: &'static [&'static str],
    pub repeats: &'static [&'static str],
}

/// What means the same in a `.lex` file and to the `regex` crate.
pub const SHARED: Syntax = Syntax {
    atoms: &[
        "a", "b", "c", "[ab]", "[^a]", r"[^b\n]", ".", r"\n", "é", "[é€]", r"\x20", "(?i:b)", "(?s:.)",
        r"\d", "ab", "𝄞",
    ],
    repeats: &["*", "+", "?", "{2}", "{1,3}", "{2,}", "*?", "+?", "??", "{0,2}?"],
};

/// The characters that those patterns are about.
pub const ALPHABET: &[&str] =
    &["a", "b", "a", "b", "c", " ", "\n", "é", "€", "B", "7", "𝄞", "\r\n", "\u{feff}"];

pub fn pattern(dice: &mut Dice<'_>, syntax: Syntax, depth: usize) -> String {
    let part = |dice: &mut Dice<'_>| pattern(dice, syntax, depth - 1);
    match if depth == 0 { 0 } else { dice.roll(7) } {
        0 | 1 => dice.pick(syntax.atoms).to_owned(),
        2 | 3 => part(dice) + &part(dice),
        4 => format!("({}|{})", part(dice), part(dice)),
        _ => format!("({}){}", part(dice), dice.pick(syntax.repeats)),
    }
}

/// A `.lex` file with any of modes, anchors, trailing context and end-of-input rules.
pub fn spec(dice: &mut Dice<'_>) -> String {
    let (has_modes, has_context) = (dice.roll(3) == 1, dice.roll(2) == 1);
    let mut text = dice.pick(&["", "", "", "%option small\n"]).to_owned();
    let mut syntax = SHARED;
    if dice.roll(5) == 1 {
        text += "%option bytes\n";
        syntax.atoms = &["a", "b", "c", "[ab]", "[^a]", ".", r"\n", "é", r"[\x80-\xff]", r"\x20"];
    }
    text += if has_modes { "%x X\n%s S\n%%\n" } else { "%%\n" };
    for index in 0..1 + dice.roll(6) {
        text += if has_modes { dice.pick(&["", "", "<X>", "<S>", "<*>"]) } else { "" };
        text += if has_context { dice.pick(&["", "", "", "", "", "^"]) } else { "" };
        text += &pattern(dice, syntax, 3);
        match if has_context { dice.roll(9) } else { 0 } {
            6 => text += "$",
            7 => text += &format!("/{}", pattern(dice, syntax, 2)),
            8 => text += &format!("/({}|\\z)", pattern(dice, syntax, 1)),
            _ => {}
        }
        let name = format!("T{index}");
        text += &format!(
            " => {}",
            dice.pick(&[
                &name,
                &name,
                &name,
                &name,
                "skip",
                "skip",
                "T0",
                if has_modes { "more" } else { &name }
            ])
        );
        text += if has_modes {
            dice.pick(&["", "", "", ", begin(X)", ", begin(INITIAL)", ", push(S)", ", pop"])
        } else {
            ""
        };
        text += "\n";
    }
    text + dice.pick(&["", "", ".|\\n => Other\n", "<<EOF>> => End\n"])
}

/// Up to `pieces` characters, some of them in runs long enough to be worth remembering a back-up.
pub fn input(dice: &mut Dice<'_>, pieces: usize) -> String {
    let piece = |dice: &mut Dice<'_>| {
        dice.pick(ALPHABET).repeat(if dice.roll(24) == 1 { 1 + dice.roll(40) } else { 1 })
    };
    (0..dice.roll(pieces + 1)).map(|_| piece(dice)).collect()
}

/// A spec as [`spec`] gives, with any of look-ahead, look-behind, unmatched runs, `fail`, fields and the options for errors.
pub fn rich_spec(dice: &mut Dice<'_>) -> String {
    let plain = spec(dice);
    let (head, rules) = plain.split_once("%%\n").unwrap_or_default();
    let mut text = format!(
        "{}{head}%%\n",
        dice.pick(&["", "", "%option long_errors\n", "%option eof-chain\n", "%option simd\n"])
    );
    for rule in rules.lines() {
        let (pattern, action) = rule.split_once(" => ").unwrap_or_default();
        let ahead = dice.pick(&["", "", "", "", "(?!a)", "(?=[bc])", "(?![a\\n])", "(?=.)"]);
        let ahead = if pattern.contains(['/', '$', '?', '<']) { "" } else { ahead };
        let action = if dice.roll(9) == 1 {
            dice.pick(&["fail(\"no\")", "Own(u8)", "Coded { one() }", "Coded { two() }"])
        } else {
            action
        };
        let behind = dice.pick(&["", "", "", "", "", "", "(?<!a)", "(?<=[b\\n])", "(?<!\\w)", "(?<=[^7])"]);
        let (modes, pattern) =
            pattern.split_at(pattern.find('>').filter(|_| !pattern.starts_with("<<")).map_or(0, |at| at + 1));
        let behind = if pattern.starts_with(['^', '<']) { "" } else { behind };
        text += &format!("{modes}{behind}{pattern}{ahead} => {action}\n");
    }
    let ends = if head.contains("%x") { "<X><<EOF>> => Left, begin(INITIAL)\n" } else { "" };
    text + dice.pick(&["", "", "<<UNMATCHED>> => Rest\n", "<*><<UNMATCHED>> => skip\n", ends])
}

/// A spec as [`rich_spec`] gives, with any of blanks, keywords, groups, `reject`, and code in every kind of rule.
pub fn full_spec(dice: &mut Dice<'_>) -> String {
    let rich = rich_spec(dice);
    let (head, rules) = rich.split_once("%%\n").unwrap_or_default();
    let options = ["reject", "long_errors", "eof-chain"].map(|name| {
        if dice.roll(3) == 1 {
            format!("%option {name}\n")
        } else {
            String::new()
        }
    });
    let mut text = format!("{}{head}%%\n", options.concat());
    text += dice.pick(&["", "", "[ \\n] => skip\n", "<*>[ \\n]+ => skip\n", "\" \"+\"7\"? => skip\n"]);
    text +=
        dice.pick(&["", "", "ab => Word\nbb(?!7) => Coded { run() }\n", "(?i:abb?) => Word\n^a => First\n"]);
    for rule in rules.lines() {
        let (pattern, action) = rule.split_once(" => ").unwrap_or_default();
        let change = action.find(", ").map_or("", |at| &action[at..]);
        text += &match dice.roll(4) {
            1 => format!("{pattern} => Coded {{ run() }}{change}\n"),
            2 if !pattern.contains(['<', '^']) => {
                format!("(?<first>a?){pattern} => Coded {{ run() }}{change}\n")
            }
            _ => format!("{rule}\n"),
        };
    }
    text + dice.pick(&[
        "",
        "",
        "[a-zA-Z]+ => Name\n",
        "<*>[a-zA-Z]+(?=7) => Before\n<*>[a-zA-Z]+ => Coded { run() }\n",
    ])
}

/// Rules of the kinds that real lexers have, with keywords and blanks, and pieces of input for them.
pub fn everyday_spec(dice: &mut Dice<'_>) -> (String, Vec<String>) {
    let options = ["caseless", "bytes", "reject", "simd", "small"].map(|name| {
        if dice.roll(4) == 1 {
            format!("%option {name}\n")
        } else {
            String::new()
        }
    });
    let mut pieces: Vec<String> =
        [" ", " ", "\n", "\t ", "12", "1.5", "1..", "é", "(", "=", "==", "\"", "//", "_", "-", ":", "A"]
            .map(str::to_owned)
            .into();
    let mut rules = Vec::new();
    for index in 0..dice.roll(12) {
        let stem =
            if dice.roll(3) == 1 { pieces[17..].last().cloned().unwrap_or_default() } else { String::new() };
        let word = stem
            + &String::from_iter(
                (0..1 + dice.roll(9)).map(|_| dice.pick(&["a", "b", "f", "i", "Z", "_", "1", "in"])),
            );
        let (before, after) = [
            ("", ""),
            ("", ""),
            ("", ""),
            ("(?i:", ")"),
            ("", "\"-\"?"),
            ("^", ""),
            ("", "(?!:)"),
            ("", "/\"(\""),
        ][dice.roll(8)];
        rules.push(format!(
            "{before}{word}{after} => {}",
            dice.pick(&[&format!("K{index}"), &format!("K{index}"), "K0", "skip"])
        ));
        pieces.extend([word.to_uppercase(), word[..word.len() - 1].to_owned(), word.clone(), word]);
    }
    for choices in [
        &[
            "[a-zA-Z_][a-zA-Z0-9_]* => Name",
            "[a-z]+ => Name",
            "([a-z_]|é)([a-z0-9_-]|é)* => Name",
            "[a-zA-Z]{1,9} => Name",
        ][..],
        &["[ \\t\\n]+ => skip", "\" \" => skip", "[ \\t]+ => Blank", "\" \"+\\n? => skip"],
        &["[0-9]+ => Int", "[0-9]+(\".\"[0-9]+)? => Number", "\"-\"?[1-9][0-9]* => Int"],
        &["\\\"[^\"]*\\\" => Text", "\"//\".* => skip", "[a-z]+\":\" => Label"],
        &["[(=:] => Mark", "\"==\"|\"=\" => Equals", ". => Other"],
    ] {
        let at = if dice.roll(8) == 1 { dice.roll(rules.len() + 1) } else { rules.len() };
        rules.insert(at, dice.pick(choices).to_owned());
    }
    (format!("{}%%\n{}\n", options.concat(), rules.join("\n")), pieces)
}
