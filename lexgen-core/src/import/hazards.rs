//! C outside the actions that can change what a scanner does. Of flex's names, only those listed here pass without a word.

use super::macros::Macros;
use super::statements::{bare, group_length, is_name};
use crate::spec::c;

const BUFFERS: &str = "switches or resets the input: a lexer is a buffer, so keep a `Vec` of them";
const STEERS: &str = "is used outside an action: port the code that uses it, with `lex` as a parameter";
const WRAPS: &str = "may go on with more input: chain the readers";
const UNKNOWN: &str = "is a part of flex's scanner, and is not understood";

const STEERING: [&str; 9] =
    ["BEGIN", "yy_push_state", "yy_pop_state", "unput", "yyless", "yymore", "input", "yyinput", "yy_set_bol"];
const SWITCHING: [&str; 6] = [
    "yy_switch_to_buffer",
    "yypush_buffer_state",
    "yypop_buffer_state",
    "yyrestart",
    "yy_flush_buffer",
    "YY_FLUSH_BUFFER",
];
/// The starts of the names that a file may define and use: types, sizes, and what only leaves code out.
const SETTINGS: [&str; 16] = [
    "YY_DECL",
    "YY_NO_",
    "YY_EXTRA_TYPE",
    "YY_BUF_SIZE",
    "YY_READ_BUF_SIZE",
    "YY_FATAL_ERROR",
    "YY_EXIT_FAILURE",
    "YY_NEVER_INTERACTIVE",
    "YY_ALWAYS_INTERACTIVE",
    "YY_STACK_USED",
    "YY_SKIP_YYWRAP",
    "YY_TYPEDEF_",
    "YY_FLEX_",
    "YY_PROTO",
    "yy_size_t",
    "yy_fatal_error",
];
/// Those that it may use: they set the input up, or only look.
const HARMLESS: [&str; 11] = [
    "yy_scan_",
    "yy_create_buffer",
    "yy_delete_buffer",
    "yy_flex_debug",
    "yy_top_state",
    "YY_BUFFER_STATE",
    "YY_CURRENT_BUFFER",
    "YY_START",
    "YY_AT_BOL",
    "YY_NULL",
    "YY_END_OF_BUFFER_CHAR",
];

/// Where such code stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Region {
    /// Between `%%` and the first rule, where it runs at each call of `yylex`.
    Entry,
    /// After a rule, where a directive can take the next actions out.
    Between,
    Other,
}

/// What is wrong with leaving out this line. `later` is the code from its start on.
pub fn hazard(line: &str, later: &str, region: Region, macros: &Macros) -> Option<String> {
    let tokens = c::tokens(line).0;
    match (&tokens[..], region) {
        (["#", "define", name, body @ ..], _) => Some(format!("`{name}` {}", definition(name, body)?)),
        (["#", directive, ..], Region::Entry | Region::Between)
            if directive.starts_with("if") || *directive == "include" =>
        {
            Some(format!("`#{directive}` among the rules decides what their actions are"))
        }
        (["#", ..], _) => None,
        (_, Region::Entry) if !is_declaration(&tokens) => Some(
            "code before the first rule runs at each call of `yylex`: do it before each `next()`".to_owned(),
        ),
        _ => (0..tokens.len())
            .find_map(|at| Some(format!("`{}` {}", tokens[at], mention(&tokens[at..], later, macros)?))),
    }
}

fn is_flexs(name: &str, allowed: &[&str]) -> bool {
    (name.starts_with("yy_") || name.starts_with("YY_"))
        && !SETTINGS.iter().chain(allowed).any(|start| name.starts_with(start))
}

/// What defining a name does to the scanner.
fn definition(name: &str, body: &[&str]) -> Option<&'static str> {
    let after_parameters = body.get(group_length(body).unwrap_or(0)..).unwrap_or_default();
    Some(match name {
        "YY_USER_ACTION" => "runs before every action: do it around `next()`, or in the rules' blocks",
        "YY_USER_INIT" => {
            "runs before the first token: do it to the new lexer, as with `lexer.begin(TokenMode::M)`"
        }
        "YY_BREAK" | "YY_RULE_SETUP" => "runs with every action, and can make one fall into the next",
        "YY_INPUT" => "supplies the input: give `Token::stream` a reader that does the same",
        "ECHO" if !body.is_empty() => "runs on unmatched text, which is an error item here",
        "yywrap" if bare(after_parameters) != ["1"] => WRAPS,
        _ if is_flexs(name, &[])
            || STEERING.contains(&name)
            || SWITCHING.contains(&name)
            || matches!(name, "yytext" | "yyleng" | "INITIAL") =>
        {
            UNKNOWN
        }
        _ => return None,
    })
}

/// What the first of `tokens` may do to the scanner, from a function.
fn mention(tokens: &[&str], later: &str, macros: &Macros) -> Option<&'static str> {
    let (name, is_call) = (tokens[0], tokens.get(1) == Some(&"("));
    Some(match name {
        "yywrap" if is_call && goes_on(later) => WRAPS,
        _ if macros.may_reach(name, &SWITCHING) => BUFFERS,
        _ if macros.may_reach(name, &STEERING) && (is_call || name == "BEGIN" || macros.is_defined(name)) => {
            STEERS
        }
        _ if is_flexs(name, &HARMLESS) && !STEERING.contains(&name) => UNKNOWN,
        _ if macros.any_body(name, |body| body.iter().any(|token| is_flexs(token, &HARMLESS))) => STEERS,
        _ => return None,
    })
}

/// Whether a line at most declares variables, with literals for their values.
fn is_declaration(tokens: &[&str]) -> bool {
    let is_simple = |token: &&str| {
        matches!(*token, "%" | "{" | "}" | "*" | "," | ";" | "[" | "]")
            || !token.starts_with(|c: char| c.is_ascii_punctuation() && !"_\"'".contains(c))
    };
    let declares = |statement: &[&str]| {
        let words: Vec<&str> =
            statement.iter().copied().filter(|token| !matches!(*token, "%" | "{" | "}")).collect();
        let has_type = matches!(words[..], [first, second, ..] if is_name(first) && (is_name(second) || second == "*") && !matches!(first, "BEGIN" | "return" | "goto" | "else" | "do"));
        let is_plain = |part: &[&str]| part.iter().all(is_simple);
        words.is_empty()
            || (has_type
                && words.split(|token| *token == "=").all(is_plain)
                && !words.windows(2).any(|pair| pair[0] == "=" && is_name(pair[1]) && pair[1] != "NULL"))
    };
    tokens.split(|token| *token == ";").all(declares)
}

/// Whether `code` starts to define a `yywrap` that does more than end the input.
fn goes_on(code: &str) -> bool {
    let tokens = c::tokens(&code[..crate::source::floor(code, 2000)]).0;
    let rest =
        tokens.iter().skip_while(|token| **token != "yywrap").skip_while(|token| **token != ")").skip(1);
    let body: Vec<&str> = rest.copied().filter(|token| !matches!(*token, "(" | ")")).take(5).collect();
    body.first() == Some(&"{") && body != ["{", "return", "1", ";", "}"]
}
