/* TOML tokens. Keys, numbers, dates and booleans overlap, so most words fit several rules for a while. */
%%
[ \t]+                             => skip
\r?\n                              => Newline
"#"[^\r\n]*                        => Comment
"["                                => LBracket
"]"                                => RBracket
"{"                                => LBrace
"}"                                => RBrace
"="                                => Equals
","                                => Comma
"."                                => Dot
"true"                             => KwTrue
"false"                            => KwFalse
[0-9]{4}"-"[0-9]{2}"-"[0-9]{2}[Tt ][0-9]{2}":"[0-9]{2}":"[0-9]{2}("."[0-9]+)?([Zz]|[+\-][0-9]{2}":"[0-9]{2})? => DateTime
[0-9]{4}"-"[0-9]{2}"-"[0-9]{2}     => Date
[0-9]{2}":"[0-9]{2}":"[0-9]{2}("."[0-9]+)? => Time
"0x"[0-9A-Fa-f_]+|"0o"[0-7_]+|"0b"[01_]+ => Radix
[+\-]?[0-9][0-9_]*                 => Int
[+\-]?([0-9][0-9_]*("."[0-9_]+)?([eE][+\-]?[0-9_]+)?|"nan"|"inf") => Float
[A-Za-z0-9_\-]+                    => Key
["]([^"\\\n]|[\\][^\n])*["]        => Str
['][^'\n]*[']                      => Literal
["]{3}(["]{0,2}([^"\\]|[\\]([^\n]|[\n])))*["]{3,5} => LongStr
[']{3}([']{0,2}[^'])*[']{3,5}      => LongLiteral
