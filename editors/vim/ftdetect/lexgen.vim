" Vim takes *.lex for a lex file with C in it.
autocmd BufNewFile,BufRead *.lex setlocal filetype=lexgen
