/* PostgreSQL 17, with `standard_conforming_strings` on. Blanks and comments are tokens.
 *
 * Where it differs on purpose from the tokenizer of `sqlparser`, it follows the server:
 * - Strings with only blanks and a line break between them are one.
 * - An operator is the longest run of its characters, less a comment and less a closing `+` or `-` of plain SQL.
 * - `1..2` has a `..`, a number that runs into a name is an error, and so is the backslash of psql.
 * - `U&"a"` is one name, `b"a"` is no string, and the data after a `COPY` is not told from SQL.
 * - A run of blanks is one token, and a line break is no part of a comment.
 * - Only reserved words are told from names. No value is computed, and no escape is checked.
 */
%option extras="usize"
%x COMMENT

SPACE       [ \t\n\r\f\v]
REMARK      "--"[^\n\r]*
LETTER      [A-Za-z_\u{80}-\u{10ffff}]
NAME        {LETTER}({LETTER}|[0-9$])*
DIGITS      [0-9](_?[0-9])*
DECIMAL     {DIGITS}"."{DIGITS}?|"."{DIGITS}
EXPONENT    [eE][+-]?{DIGITS}
// What ends one part of a string and starts the next.
JOIN        '[ \t\f\v]*{REMARK}?[\n\r]({SPACE}|{REMARK}[\n\r])*'
PLAIN       ([nN]|[uU]&)?'([^']|''|{JOIN})*
ESCAPED     [eE]'([^'\\]|\\(?s:.)|''|{JOIN})*
BITS        [bBxX]'([^']|{JOIN})*
QUOTED      ([uU]&)?\"([^"]|\"\")*
SIGN        [-+*/<>=~!@#%^&|`?]
%%
{SPACE}+                            => Whitespace
{REMARK}                            => LineComment

// The extras count the comments that are open.
<INITIAL,COMMENT>"/*"               => begin(COMMENT) { lex.extras += 1; lex.more() }
<COMMENT>{
    "*/"                            => BlockComment { close_comment(lex) }
    [^*/]+|[*/]                     => more
    <<EOF>>                         => fail("this comment is never closed")
}

(?ix-u: all | analy[sz]e | and | any | array | asc? | asymmetric | both | case | cast | check | collate | column
    | constraint | create | current_(catalog | date | role | time | timestamp | user) | default | deferrable | desc
    | distinct | do | else | end | except | false | fetch | for | foreign | from | grant | group | having | in
    | initially | intersect | into | lateral | leading | limit | localtime | localtimestamp | not | null | offset | on
    | only | or | order | placing | primary | references | returning | select | session_user | some | symmetric
    | system_user | table | then | to | trailing | true | union | unique | user | using | variadic | when | where
    | window | with )               => Keyword
{NAME}                              => Name
([uU]&)?\"\"                        => fail("a quoted name cannot be empty")
{QUOTED}\"                          => QuotedName
{QUOTED}                            => fail("this quoted name is never closed")

{PLAIN}'|{ESCAPED}'                 => String
{BITS}'                             => BitString
{PLAIN}|{ESCAPED}\\?|{BITS}         => fail("this string is never closed")
"$"({LETTER}({LETTER}|[0-9])*)?"$"  => DollarString { close_dollars(lex) }

{DIGITS}|(?i-u:0x(_?[0-9a-f])+|0o(_?[0-7])+|0b(_?[01])+)        => Int
{DIGITS}"."(?!".")|{DIGITS}?"."{DIGITS}                         => Decimal
({DIGITS}|{DECIMAL}){EXPONENT}                                  => Decimal
"$"[0-9]+                                                       => Parameter
({DIGITS}|{DECIMAL}|"$"[0-9]+){NAME}                            => fail("a name cannot follow a number with no blank")

{SIGN}                                          => Operator
{SIGN}{-}[/]{SIGN}+|"/"{SIGN}{-}[*]{SIGN}*      => Operator { lex.less(operator(lex.slice())) }
"::"    => Cast
":="    => Assign
".."    => DotDot
":"     => Colon
"."     => Dot
","     => Comma
";"     => Semi
"("     => OpenParen
")"     => CloseParen
"["     => OpenBracket
"]"     => CloseBracket
.       => fail("no token starts with this character")
%%
type Lexer<'s> = token_lexer::Lexer<'s, Token>;

fn close_comment(lex: &mut Lexer<'_>) -> token_lexer::Filter<()> {
    lex.extras -= 1;
    if lex.extras == 0 {
        lex.begin(TokenMode::Initial);
        return token_lexer::Filter::Emit(());
    }
    lex.more();
    token_lexer::Filter::Skip
}

/// The string runs up to the next copy of the tag that opens it.
fn close_dollars(lex: &mut Lexer<'_>) -> Result<(), &'static str> {
    let (tag, rest) = (lex.slice(), lex.remainder());
    let end = rest.find(tag).map(|at| at + tag.len());
    lex.bump(end.unwrap_or(rest.len()));
    end.map(drop).ok_or("this dollar quote is never closed")
}

/// The length of the operator that a run of signs starts with.
fn operator(signs: &str) -> usize {
    let comment = signs.as_bytes().windows(2).position(|pair| pair == b"--" || pair == b"/*");
    let signs = &signs[..comment.unwrap_or(signs.len())];
    match signs.contains(|sign| "~!@#%^&|`?".contains(sign)) {
        true => signs.len(),
        false => signs.trim_end_matches(['+', '-']).len().max(1),
    }
}
