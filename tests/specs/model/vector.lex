%option simd
%include "head.lex"
%%
%include "rules.lex"
