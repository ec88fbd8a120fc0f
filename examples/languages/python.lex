/* Python 3.14, with the tokens of ruff's lexer. Blanks, joined lines and comments are tokens too.
 *
 * Where it differs on purpose:
 * - Soft keywords are names, `+=` and its like are one variant, and a template string has the tokens of an f-string.
 * - No value is computed, and no escape is checked.
 * - In broken code a bracket stays open until it is closed, and a format runs to the next brace.
 */
%option extras="Blocks" emit
%token Indent Dedent
// INITIAL is the start of a logical line. The stack has the open brackets, f-strings and their fields.
%x LINE NESTED FIELD FORMAT
// The text of an f-string, by its quotes, and the same for a raw one.
%x F1 F2 F111 F222 R1 R2 R111 R222

BLANK       [ \t\f]
BREAK       \r\n|\r|\n
DIGITS      [0-9](_?[0-9])*
EXPONENT    [eE][+-]?{DIGITS}
FLOAT       ({DIGITS}"."{DIGITS}?|"."{DIGITS}){EXPONENT}?|{DIGITS}{EXPONENT}
ESCAPE      \\(\r\n|(?s:.))
PREFIX      (?i-u:[ubr]|br|rb)?
SHORT1      {PREFIX}'([^'\\\r\n]|{ESCAPE})*
SHORT2      {PREFIX}\"([^"\\\r\n]|{ESCAPE})*
LONG1       {PREFIX}'{3}('{0,2}([^'\\]|{ESCAPE}))*
LONG2       {PREFIX}\"{3}(\"{0,2}([^"\\]|{ESCAPE}))*
F           [fFtT]
RAW_F       [rR]{F}|{F}[rR]
// A piece of an f-string's text; a character by its name; and quotes that close nothing.
TEXT        [^{}\\'"\r\n]|\\[^{}]|\\\r\n|\\?("{{"|"}}")
NAMED       \\N\{[^{}'"\r\n]*\}
STRAY1      '{0,2}\\|'{1,2}(?!')
STRAY2      \"{0,2}\\|\"{1,2}(?!\")
%%
\u{feff}|{BLANK}+(?![^#\r\n])           => Blank
{BREAK}                                 => LineBreak
({BLANK}|\\{BREAK})+                    |
""/[^#]                                 => Blank, begin(LINE) { indent(lex) }
<INITIAL,LINE,NESTED,FIELD>#[^\r\n]*    => Comment
<<EOF>>                                 => fail("a bracket or an f-string is never closed")
<INITIAL><<EOF>>                        { dedent(lex, 0) }

<LINE>{
    {BREAK}     => Newline, begin(INITIAL)
    <<EOF>>     { lex.emit(Token::Newline); dedent(lex, 0) }
    ")"         => CloseParen
    "]"         => CloseBracket
    "}"         => CloseBrace
}
<NESTED,FIELD>{
    {BREAK}     => LineBreak
    ")"         => CloseParen, pop
    "]"         => CloseBracket, pop
}
<NESTED,FIELD,FORMAT>"}"                => CloseBrace, pop
<LINE,NESTED>":="                       => ColonEqual
<LINE,NESTED>":"                        => Colon
<FIELD>":"                              => Colon, begin(FORMAT)

<LINE,NESTED,FIELD>{
    {BLANK}+|\\{BREAK}                  => Blank
    "("         => OpenParen, push(NESTED)
    "["         => OpenBracket, push(NESTED)
    "{"         => OpenBrace, push(NESTED)
    "+"         => Plus
    "-"         => Minus
    "*"         => Star
    "**"        => StarStar
    "/"         => Slash
    "//"        => SlashSlash
    "%"         => Percent
    "@"         => At
    "<<"        => ShiftLeft
    ">>"        => ShiftRight
    "&"         => Ampersand
    "|"         => Bar
    "^"         => Caret
    "~"         => Tilde
    "<"         => Less
    ">"         => Greater
    "<="        => LessEqual
    ">="        => GreaterEqual
    "=="        => EqualEqual
    "!="        => NotEqual
    "="         => Equal
    ","         => Comma
    ";"         => Semi
    "."         => Dot
    "..."       => Ellipsis
    "->"        => Arrow
    "!"         => Bang
    ([-+*/%@&|^]|"**"|"//"|"<<"|">>")=  => AssignWith

    False       => False
    None        => None
    True        => True
    and         => And
    as          => As
    assert      => Assert
    async       => Async
    await       => Await
    break       => Break
    class       => Class
    continue    => Continue
    def         => Def
    del         => Del
    elif        => Elif
    else        => Else
    except      => Except
    finally     => Finally
    for         => For
    from        => From
    global      => Global
    if          => If
    import      => Import
    in          => In
    is          => Is
    lambda      => Lambda
    nonlocal    => Nonlocal
    not         => Not
    or          => Or
    pass        => Pass
    raise       => Raise
    return      => Return
    try         => Try
    while       => While
    with        => With
    yield       => Yield
    [\p{XID_Start}_]\p{XID_Continue}*   => Name

    [1-9](_?[0-9])*|0(_?0)*             => Int
    (?i-u:0x(_?[0-9a-f])+|0o(_?[0-7])+|0b(_?[01])+) => Int
    {DIGITS}                            => fail("a decimal number cannot start with 0")
    {FLOAT}                             => Float
    ({FLOAT}|{DIGITS})[jJ]              => Imaginary

    {SHORT1}'|{SHORT2}\"|{LONG1}'{3}|{LONG2}\"{3}           => String
    ({SHORT1}|{SHORT2}|{LONG1}'{0,2}|{LONG2}\"{0,2})\\?     => fail("this string is never closed")

    {F}'            => FStringStart, push(F1)
    {F}\"           => FStringStart, push(F2)
    {F}'{3}         => FStringStart, push(F111)
    {F}\"{3}        => FStringStart, push(F222)
    {RAW_F}'        => FStringStart, push(R1)
    {RAW_F}\"       => FStringStart, push(R2)
    {RAW_F}'{3}     => FStringStart, push(R111)
    {RAW_F}\"{3}    => FStringStart, push(R222)
    .               => fail("no token starts with this character")
}

<F1>({TEXT}|\"|{NAMED})+\\?|\\                                  |
<R1>({TEXT}|\")+\\?|\\                                          |
<F2>({TEXT}|'|{NAMED})+\\?|\\                                   |
<R2>({TEXT}|')+\\?|\\                                           |
<F111>('{0,2}({TEXT}|["\r\n]|{NAMED}))+{STRAY1}?|{STRAY1}       |
<R111>('{0,2}({TEXT}|["\r\n]))+{STRAY1}?|{STRAY1}               |
<F222>(\"{0,2}({TEXT}|['\r\n]|{NAMED}))+{STRAY2}?|{STRAY2}      |
<R222>(\"{0,2}({TEXT}|['\r\n]))+{STRAY2}?|{STRAY2}              |
<FORMAT>([^{}]|{NAMED})+                    => FStringText
<F1,R1>'                                    |
<F2,R2>\"                                   |
<F111,R111>'{3}                             |
<F222,R222>\"{3}                            => FStringEnd, pop
<F1,R1,F2,R2>""/[\r\n]                      => fail("this f-string is never closed"), pop
<F1,R1,F2,R2,F111,R111,F222,R222,FORMAT>"{" => OpenBrace, push(FIELD)
<F1,R1,F2,R2,F111,R111,F222,R222>"}"        => fail("write `}}` for a brace in an f-string")
%%
/// The widths of the open blocks.
pub type Blocks = Vec<usize>;

type FilterResult<T, E> = token_lexer::FilterResult<T, E>;
type Lexer<'s> = token_lexer::Lexer<'s, Token>;

/// The blanks before a line's first token open a block, close some, or do neither.
fn indent(lex: &mut Lexer<'_>) -> FilterResult<Token, &'static str> {
    let width = lex.slice().bytes().take_while(|&byte| byte != b'\\').fold(0, |width, byte| match byte {
        b' ' => width + 1,
        b'\t' => width / 8 * 8 + 8,
        _ => 0,
    });
    let open = lex.extras.last().copied().unwrap_or(0);
    if width > open {
        lex.extras.push(width);
        return FilterResult::Emit(Token::Indent);
    }
    if width == open && !lex.slice().is_empty() {
        return FilterResult::Emit(Token::Blank);
    }
    if width > 0 && lex.extras.binary_search(&width).is_err() {
        return FilterResult::Error("no open block has this indentation");
    }
    if !lex.slice().is_empty() {
        lex.emit(Token::Blank);
    }
    dedent(lex, width);
    FilterResult::Skip
}

fn dedent(lex: &mut Lexer<'_>, width: usize) {
    while lex.extras.last().is_some_and(|&open| open > width) {
        lex.extras.pop();
        lex.emit_at(Token::Dedent, lex.span().end..lex.span().end);
    }
}
