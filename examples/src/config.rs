//! A recursive-descent parser whose errors say where they are, what was expected and what was found.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use lexgen_macros::Lexgen;
use token_lexer::{ErrorKind, Lexer, Span};

#[derive(Lexgen, Clone, Copy, Debug, PartialEq)]
#[lexgen(incremental, lines, skip r"\s+|#[^\r\n]*", fail(r#""[^"\r\n]*"#, "this string is never closed"))]
pub enum Token<'s> {
    #[regex(r"[\p{Alphabetic}_]\w*")]
    #[lexgen(label = "a name")]
    Name(&'s str),
    #[regex("-?[0-9]+")]
    #[lexgen(label = "a number")]
    Number(i32),
    #[regex(r#""([^"\r\n]*)""#, captures)]
    #[lexgen(label = "a string")]
    Text(&'s str),
    #[token("=")]
    Equals,
    #[token("[")]
    Open,
    #[token("]")]
    Close,
    #[token(",")]
    Comma,
    #[token(";")]
    Semi,
    #[eof]
    #[lexgen(label = "the end of the file")]
    End,
}

#[derive(Debug, PartialEq)]
pub enum Value<'s> {
    Name(&'s str),
    Number(i32),
    Text(&'s str),
    List(Vec<Value<'s>>),
}

#[derive(Debug, PartialEq)]
pub struct Fault {
    pub span: Span,
    pub message: String,
}

impl Fault {
    /// The message, with its line and a caret.
    pub fn render(&self, name: &str, text: &str) -> String {
        let place =
            Snippet::source(text).path(name).annotation(AnnotationKind::Primary.span(self.span.clone()));
        Renderer::plain().render(&[Level::ERROR.primary_title(&self.message).element(place)])
    }
}

/// What to say of text that is no token.
pub fn explain(error: &token_lexer::Error, text: &str) -> String {
    match (error.message(), error.kind()) {
        (Some(message), _) => message.to_owned(),
        (_, ErrorKind::InvalidValue) => "this number is too large".to_owned(),
        _ => format!("unexpected `{text}`"),
    }
}

struct Parser<'s> {
    lexer: Lexer<'s, Token<'s>>,
    /// The kinds that have been looked for since the last token.
    expected: Vec<TokenKind>,
}

/// Reads settings such as `ports = [80, 443];`.
pub fn parse(text: &str) -> Result<Vec<(&str, Value<'_>)>, Fault> {
    let (mut parser, mut settings) = (Parser { lexer: Token::lexer(text), expected: Vec::new() }, Vec::new());
    while let Some(Token::Name(name)) = parser.eat(TokenKind::Name) {
        parser.expect(TokenKind::Equals)?;
        settings.push((name, parser.value()?));
        parser.expect(TokenKind::Semi)?;
    }
    parser.expect(TokenKind::End).map(|_| settings)
}

impl<'s> Parser<'s> {
    fn eat(&mut self, kind: TokenKind) -> Option<Token<'s>> {
        self.expected.push(kind);
        self.lexer.peek()?.as_ref().ok().filter(|token| token.kind() == kind)?;
        self.expected.clear();
        self.lexer.next()?.ok()
    }

    fn expect(&mut self, kind: TokenKind) -> Result<Token<'s>, Fault> {
        self.eat(kind).ok_or_else(|| self.fault())
    }

    fn fault(&mut self) -> Fault {
        let message = match self.lexer.next().unwrap_or(Ok(Token::End)) {
            Ok(found) => {
                let names: Vec<String> = self.expected.iter().map(TokenKind::to_string).collect();
                let list = match names.split_last() {
                    Some((last, rest @ [_, ..])) => format!("{} or {last}", rest.join(", ")),
                    _ => names.concat(),
                };
                format!("expected {list}, found {}", found.kind())
            }
            Err(error) => explain(&error, self.lexer.slice()),
        };
        Fault { span: self.lexer.span(), message }
    }

    fn value(&mut self) -> Result<Value<'s>, Fault> {
        match [TokenKind::Name, TokenKind::Number, TokenKind::Text, TokenKind::Open]
            .into_iter()
            .find_map(|kind| self.eat(kind))
        {
            Some(Token::Name(name)) => Ok(Value::Name(name)),
            Some(Token::Number(number)) => Ok(Value::Number(number)),
            Some(Token::Text(text)) => Ok(Value::Text(text)),
            Some(_) => {
                let mut items = Vec::new();
                while self.eat(TokenKind::Close).is_none() {
                    if !items.is_empty() {
                        self.expect(TokenKind::Comma)?;
                    }
                    items.push(self.value()?);
                }
                Ok(Value::List(items))
            }
            None => Err(self.fault()),
        }
    }
}
