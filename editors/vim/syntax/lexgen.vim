" lexgen's .lex files: definitions, rules, and Rust.
if exists('b:current_syntax')
  finish
endif
syntax include @lexgenRust syntax/rust.vim
unlet! b:current_syntax
syntax sync fromstart

syntax match lexgenComment '//.*' contained
syntax region lexgenComment start='/\*' end='\*/' contained
syntax region lexgenString start='"' skip='\\.' end='"' oneline contained
syntax region lexgenBlock matchgroup=Delimiter start='{' end='}' contained contains=lexgenBlock,@lexgenRust
syntax region lexgenVerbatim matchgroup=lexgenDirective start='^\s*%{' end='%}' contained contains=@lexgenRust keepend

syntax match lexgenOperator '[*+?|/^$.]\|{[-+0-9,]\+}' contained
syntax match lexgenEscape '\\\%([pPu]{[^}]*}\|.\)' contained
syntax match lexgenClass '\[\^\?\]\?\%(\[:\^\?\w\+:\]\|\\.\|[^]\\]\)*\]' contained
syntax match lexgenName '{\h[[:alnum:]_-]*}' contained
syntax match lexgenSpecial '<<\%(EOF\|UNMATCHED\)>>' contained
syntax region lexgenGroup matchgroup=lexgenOperator start='(' end=')\|\ze\s\+=>\s' contained contains=@lexgenPattern
syntax cluster lexgenPattern contains=lexgenOperator,lexgenEscape,lexgenClass,lexgenName,lexgenSpecial,lexgenString,lexgenGroup

syntax match lexgenToken '\<\h\w*' contained
syntax keyword lexgenKeyword skip more fail begin push pop contained
syntax region lexgenAction start='\s' end='$' contained contains=lexgenToken,lexgenKeyword,lexgenString,lexgenBlock,lexgenComment
syntax region lexgenRule start='\%(//\|/\*\|%%\|%{\)\@!\S' end='\ze\s\|$' contained contains=@lexgenPattern nextgroup=lexgenAction
syntax match lexgenMode '<\%(\*\|[[:alnum:]_, ]\+\)>' contained

syntax region lexgenBody start='\s\+\zs\S' end='\ze\s\+/[/*]\|$' contained contains=@lexgenPattern
syntax match lexgenDefinition '^\h[[:alnum:]_-]*' contained nextgroup=lexgenBody
syntax region lexgenLine matchgroup=lexgenDirective start='^\s*%\h\w*' end='$' contained contains=lexgenString,lexgenComment,lexgenBlock

syntax region lexgenHead start='\%^' end='^\s*%%'me=s-1 contains=lexgenComment,lexgenVerbatim,lexgenDefinition,lexgenLine
syntax region lexgenRules matchgroup=lexgenDirective start='^\s*%%' end='\%$'
      \ contains=lexgenComment,lexgenVerbatim,lexgenMode,lexgenRule,lexgenTail
syntax region lexgenTail matchgroup=lexgenDirective start='^\s*%%' end='\%$' contained contains=@lexgenRust

highlight default link lexgenComment Comment
highlight default link lexgenString String
highlight default link lexgenDirective PreProc
highlight default link lexgenOperator Operator
highlight default link lexgenEscape SpecialChar
highlight default link lexgenClass Character
highlight default link lexgenName Identifier
highlight default link lexgenDefinition Identifier
highlight default link lexgenSpecial Special
highlight default link lexgenMode Label
highlight default link lexgenToken Type
highlight default link lexgenKeyword Keyword

let b:current_syntax = 'lexgen'
