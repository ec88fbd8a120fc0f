if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1
let b:undo_ftplugin = 'setlocal comments< commentstring<'

setlocal comments=s1:/*,mb:*,ex:*/,:// commentstring=//\ %s

if has('nvim-0.7') && executable('lexgen') && get(g:, 'lexgen_lsp', 1)
  lua << LUA
  if not (_G.lexgen_client and vim.lsp.get_client_by_id(_G.lexgen_client)) then
    _G.lexgen_client = vim.lsp.start_client({ name = "lexgen", cmd = { "lexgen", "lsp" } })
  end
  vim.lsp.buf_attach_client(0, _G.lexgen_client)
LUA
endif
