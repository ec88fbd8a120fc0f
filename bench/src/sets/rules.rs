//! The rules of an enum that derives `Logos`, less its callbacks, written out again for either engine.

use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, Item, LitStr, Token};

/// An opener after which a crate reads on by a callback, and the pattern that stands in for that.
const BODIES: [(&str, &str); 8] = [
    ("\"\"\"", r#""""("{0,2}([^"\\]|\\(?s:.)))*""""#),
    ("'''", "'''('{0,2}[^'])*'''"),
    ("'|\"", r#"'([^'\\]|\\(?s:.))*'|"([^"\\]|\\(?s:.))*""#),
    ("m(%+)\\\"", r#"m%+"([^"]|"+[^"%])*"+%+"#),
    ("\"", r#""([^"\\]|\\(?s:.))*""#),
    ("'", r"'([^'\\]|\\(?s:.))*'"),
    ("/*", r"/\*([^*]|\*+[^*/])*\*+/"),
    ("//", "//[^\n]*"),
];

#[derive(Clone, PartialEq)]
pub enum Pattern {
    Token(String),
    Regex(String),
}

#[derive(Clone)]
pub struct Rule {
    pub pattern: Pattern,
    /// Its priority, its folding of case and its callback, each after a comma.
    pub arguments: String,
    pub is_skip: bool,
}

#[derive(Clone, Default)]
pub struct Rules {
    /// The arguments of the enum's attributes that are not rules.
    pub options: Vec<String>,
    pub rules: Vec<Rule>,
}

/// The arguments in brackets, parted at their commas.
fn arguments(input: ParseStream<'_>) -> syn::Result<Vec<String>> {
    let mut all = vec![String::new()];
    while !input.is_empty() {
        match input.parse::<Option<Token![,]>>()? {
            Some(_) => all.push(String::new()),
            None => {
                let tree = input.step(|cursor| cursor.token_tree().ok_or(cursor.error("no token")))?;
                all.last_mut().expect("there is one").extend([tree.to_string(), " ".to_owned()]);
            }
        }
    }
    Ok(all.into_iter().filter(|each| !each.is_empty()).collect())
}

impl Rule {
    fn new(is_token: bool, arguments: &[String]) -> Rule {
        let text = syn::parse_str::<LitStr>(&arguments[0]).expect("a pattern is a string").value();
        let plain = if is_token || text != r"/\*" { text.as_str() } else { "/*" };
        let with_body = BODIES.iter().find_map(|(opener, body)| {
            let prefix = plain.strip_suffix(opener)?;
            prefix.bytes().all(|byte| byte.is_ascii_alphabetic()).then(|| format!("{prefix}{body}"))
        });
        let kept = |argument: &String| match argument.split_whitespace().next() {
            Some("priority") => Some(format!(", {argument}")),
            // logos 0.16 has only this kind of folding, and takes no argument after it.
            Some("ignore") => Some(", ignore(case)".to_owned()),
            _ => None,
        };
        Rule {
            is_skip: arguments[1..].iter().any(|argument| argument.contains("skip")),
            arguments: arguments[1..].iter().filter_map(kept).collect(),
            pattern: match with_body {
                None if is_token => Pattern::Token(text),
                _ => Pattern::Regex(with_body.unwrap_or(text)),
            },
        }
    }
}

impl Rules {
    /// Those of the enum with this name in a source file.
    pub fn read(source: &str, name: &str) -> Rules {
        let file = syn::parse_file(source).expect("the source is Rust");
        let found = file.items.into_iter().find_map(|item| match item {
            Item::Enum(own) if own.ident == name => Some(own),
            _ => None,
        });
        let (own, mut rules) = (found.expect("the enum is there"), Rules::default());
        own.attrs
            .iter()
            .chain(own.variants.iter().flat_map(|variant| &variant.attrs))
            .for_each(|each| rules.add(each));
        rules.settle_ties();
        rules
    }

    /// Older versions of logos score patterns otherwise, and rules that they told apart can tie in 0.16. So a fixed
    /// text comes before every pattern, and a priority that is written out before any that is not.
    fn settle_ties(&mut self) {
        for Rule { pattern, arguments, .. } in &mut self.rules {
            match arguments.split_once("priority = ") {
                Some((before, after)) => {
                    *arguments = format!(
                        "{before}priority = 1{:0>3}{}",
                        after.split(' ').next().unwrap_or_default(),
                        after.trim_start_matches(char::is_numeric)
                    )
                }
                None if matches!(pattern, Pattern::Token(_)) => arguments.insert_str(0, ", priority = 2000"),
                None => {}
            }
        }
    }

    fn add(&mut self, attribute: &Attribute) {
        let kind = attribute.path().get_ident().map_or(String::new(), Ident::to_string);
        let list = attribute.parse_args_with(arguments).unwrap_or_default();
        match kind.as_str() {
            "token" | "regex" => self.rules.push(Rule::new(kind == "token", &list)),
            "logos" => list.into_iter().for_each(|setting| self.set(setting)),
            _ => {}
        }
    }

    fn set(&mut self, setting: String) {
        if let Some(skip) = setting.strip_prefix("skip ") {
            let inner = skip.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(skip);
            let list = arguments.parse_str(inner).expect("a skip has arguments");
            self.rules.push(Rule { is_skip: true, ..Rule::new(false, &list) });
        } else if setting.starts_with("subpattern") || setting.starts_with("utf8") {
            self.options.push(setting);
        }
    }

    /// The same rules, with what they skip as tokens.
    pub fn lossless(mut self) -> Rules {
        self.rules.iter_mut().for_each(|rule| rule.is_skip = false);
        self
    }

    /// The same rules, with a callback that counts on each token.
    pub fn counting(mut self) -> Rules {
        self.options.push("extras = usize".to_owned());
        for rule in self.rules.iter_mut().filter(|rule| !rule.is_skip) {
            let value = if matches!(rule.pattern, Pattern::Regex(_)) { "lex.slice()" } else { "" };
            rule.arguments += &format!(", callback = |lex| {{ lex.extras += 1; {value} }}");
        }
        self
    }

    /// The same rules, with each string read by a callback that bumps over one character after another.
    pub fn bumping(mut self) -> Rules {
        self.rules.retain(|rule| !matches!(&rule.pattern, Pattern::Regex(text) if text.contains('"')));
        let callback = r#", callback = |lex| {
            let mut is_escaped = false;
            for c in lex.remainder().chars() {
                lex.bump(c.len_utf8());
                if c == '"' && !is_escaped { break; }
                is_escaped = c == '\\' && !is_escaped;
            }
            lex.slice()
        }"#;
        self.with("\"", callback)
    }

    pub fn with(mut self, regex: &str, arguments: &str) -> Rules {
        self.rules.push(Rule {
            pattern: Pattern::Regex(regex.to_owned()),
            arguments: arguments.to_owned(),
            is_skip: false,
        });
        self
    }

    pub fn with_option(mut self, option: &str) -> Rules {
        self.options.push(option.to_owned());
        self
    }

    /// The enum `Token`, with a variant for each rule, and `shape`. What is not one fixed text carries its own.
    pub fn source(&self, derive: &str, attribute: &str) -> String {
        let text = if self.options.iter().any(|option| option.starts_with("utf8")) { "[u8]" } else { "str" };
        let mut head: String =
            self.options.iter().map(|option| format!("#[{attribute}({option})]\n")).collect();
        let (mut variants, mut arms) = (String::new(), String::new());
        for (index, Rule { pattern, arguments, is_skip }) in self.rules.iter().enumerate() {
            let (Pattern::Token(own) | Pattern::Regex(own)) = pattern;
            let literal = own.to_token_stream();
            match pattern {
                Pattern::Regex(_) if *is_skip => {
                    head += &format!("#[{attribute}(skip({literal}, allow_greedy = true{arguments}))]\n")
                }
                Pattern::Regex(_) => {
                    variants += &format!(
                        "#[regex({literal}, allow_greedy = true{arguments})] V{index}(&'s {text}),\n"
                    );
                    arms +=
                        &format!("Token::V{index}(text) => Shape::Text({}, text.as_ref()),\n", index % 250);
                }
                Pattern::Token(_) => {
                    variants += &format!("#[token({literal}{arguments})] V{index},\n");
                    let shape = [("([{", "Open"), (")]}", "Close")]
                        .into_iter()
                        .find(|shape| own.len() == 1 && shape.0.contains(own));
                    arms.extend(shape.map(|shape| format!("Token::V{index} => Shape::{},\n", shape.1)));
                }
            }
        }
        format!(
            "#[derive({derive}, Clone, Copy)]\n{head}pub enum Token<'s> {{\n{variants}}}\n\
             #[inline(always)]\nfn shape(token: Token<'_>) -> Shape<'_> {{ match token {{\n{arms}_ => Shape::Other }} }}\n"
        )
    }
}
