-- Uses deploy/editors/tarry.lua by its keys, and prints what it sees.

local function say(text) io.stdout:write(text, "\n") end
local function press(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "x", false)
end

-- The text that matches, once it is in the log.
local function await(pattern)
  local function find()
    return table.concat(vim.fn.getbufline("tarry://log", 1, "$"), "\n"):match(pattern)
  end
  vim.wait(100000, function() return find() ~= nil end, 10)
  return find()
end

dofile("deploy/editors/tarry.lua").setup()
vim.cmd("edit " .. vim.fn.fnameescape(os.getenv("PROGRAM")))
press([[\b]])
say(await("=> [^\n]*"))

press("Goscale-<C-x><C-o><Esc>")
say(vim.fn.getline("$"))
press("K")
say((await("%(scale[^\n]*\n[^\n]*"):gsub("\n", " ")))
press("gd")
say("line " .. vim.fn.line("."))
press("/rate<CR>gd")
say("line " .. vim.fn.line("."))

press([[Go(+ *1<CR>1)<Esc>\e]])
say(await("=> 43"))
vim.ui.input = function(_, answer) answer("typed") end
vim.cmd("Tarry (read-line)")
say(await('=> "[^\n]*'))
vim.cmd("Tarry (display 'spinning) (flush-output-port) (let loop () (loop))")
await("spinning")
press([[\i]])
say(await("Interrupted"))
vim.cmd("qall!")
