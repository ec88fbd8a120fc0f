-- Opens a spec in a headless Neovim, makes a mistake, sees it, fixes it, and jumps to a definition.
local function group(line, column)
  return vim.fn.synIDattr(vim.fn.synID(line, column, 1), "name")
end

local function await(what, is_done)
  assert(vim.wait(20000, is_done, 20), "no " .. what)
end

local function run()
  local path = vim.fn.tempname() .. " é.lex"
  vim.fn.writefile({ "DIGIT [0-9]", "%x M", "%%", '"😀"{DIGIT}+ => Int, begin(M) { let a = 1; }', "<M>a => skip", "%%", "fn f() {}" }, path)
  vim.cmd("edit " .. vim.fn.fnameescape(path))
  assert(vim.bo.filetype == "lexgen")
  for _, case in ipairs({ { 1, 1, "lexgenDefinition" }, { 4, 8, "lexgenName" }, { 4, 19, "lexgenToken" }, { 4, 35, "rustKeyword" }, { 5, 2, "lexgenMode" }, { 7, 1, "rustKeyword" } }) do
    assert(group(case[1], case[2]) == case[3], case[3] .. " is " .. group(case[1], case[2]))
  end

  vim.cmd("4s/DIGIT/DIGTI/")
  await("error", function() return #vim.diagnostic.get(0, { severity = 1 }) == 1 end)
  local found = vim.diagnostic.get(0)[1]
  assert(found.lnum == 3 and found.col == 6 and found.message:find("did you mean `DIGIT`"), vim.inspect(found))
  vim.cmd("4s/DIGTI/DIGIT/")
  await("end to the error", function() return #vim.diagnostic.get(0) == 0 end)

  vim.api.nvim_win_set_cursor(0, { 4, 8 })
  vim.lsp.buf.definition()
  await("jump", function() return vim.api.nvim_win_get_cursor(0)[1] == 1 end)
end

local is_fine, why = pcall(run)
io.stderr:write(is_fine and "ok\n" or tostring(why) .. "\n")
vim.cmd(is_fine and "qall!" or "cquit!")
