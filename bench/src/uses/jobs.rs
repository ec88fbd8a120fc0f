// What programs do with a lexer. It is included beside each `Token`, with that engine's `Lexer` in scope.

pub const USES: Uses = Uses { lex, parse, collect, look_ahead, starts };

fn lex(text: &str, _: &mut Vec<Node>) -> u64 {
    let (mut lexer, mut sum) = (Token::lexer(text.as_ref()), 0);
    while let Some(item) = lexer.next() {
        black_box(&item);
        sum = add(sum, 0, lexer.span());
    }
    sum
}

fn group<'s>(lexer: &mut Lexer<'s, Token<'s>>, nodes: &mut Vec<Node>, depth: usize) {
    while let Some(item) = lexer.next() {
        let start = lexer.span().start as u32;
        match item.map(shape) {
            Ok(Shape::Open) if depth < DEPTH => {
                let first = nodes.len() as u32;
                group(lexer, nodes, depth + 1);
                nodes.push((255, start, first));
            }
            Ok(Shape::Close) if depth > 0 => return,
            Ok(Shape::Text(kind, text)) => nodes.push((kind, start, text.len() as u32)),
            Ok(_) => nodes.push((254, start, 0)),
            Err(_) => nodes.push((253, start, 1)),
        }
    }
}

fn parse(text: &str, nodes: &mut Vec<Node>) -> u64 {
    nodes.clear();
    group(&mut Token::lexer(text.as_ref()), nodes, 0);
    black_box(&nodes).len() as u64
}

fn collect(text: &str, _: &mut Vec<Node>) -> u64 {
    black_box(Token::lexer(text.as_ref()).collect::<Vec<_>>()).len() as u64
}

fn look_ahead(text: &str, _: &mut Vec<Node>) -> u64 {
    let (mut lexer, mut sum) = (Token::lexer(text.as_ref()), 0);
    while black_box(&lexer.clone().next()).is_some() {
        black_box(&lexer.next());
        sum = add(sum, 0, lexer.span());
    }
    sum
}

fn starts(text: &str) -> Vec<usize> {
    let mut lexer = Token::lexer(text.as_ref());
    std::iter::from_fn(|| lexer.next().map(|_| lexer.span().start)).collect()
}
