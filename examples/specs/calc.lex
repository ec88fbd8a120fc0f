/* A small calculator language. */
DIGIT   [0-9]
%%
[ \t\r\n]+                      => skip
"#".*                           => skip
"let"                           => Let
\p{XID_Start}\p{XID_Continue}*  => Ident(&str)
{DIGIT}+                        => Int(i64)
"0x"[[:xdigit:]]+               => Int(i64) { i64::from_str_radix(&lex.slice()[2..], 16) }
"="                             => Equals
"+"                             => Plus
"-"                             => Minus
"*"                             => Star
"/"                             => Slash
"("                             => Open
")"                             => Close
";"                             => Semi
