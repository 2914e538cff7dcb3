-- Evaluates Scheme in Tarry: a small nREPL client, which needs nothing but Neovim 0.7. In init.lua:
--
--   dofile("/usr/share/tarry/editors/tarry.lua").setup()
--
-- The first evaluation starts `command`. Add --server, --tls and --session to work on a server.

local M = { command = { "tarry", "nrepl" } }

local server, channel, session, log_buffer
local last_id, handlers, unread = 0, {}, ""

local function encode(value)
  if type(value) == "number" then return ("i%de"):format(value) end
  if type(value) == "string" then return #value .. ":" .. value end
  local text = "d"
  for key, item in pairs(value) do text = text .. encode(key) .. encode(item) end
  return text .. "e"
end

-- The value that starts at `at`, and where the next one starts. Nothing if it is incomplete.
local function decode(text, at)
  local number, after = text:match("^i(-?%d+)e()", at)
  if number then return tonumber(number), after end
  local length, start = text:match("^(%d+):()", at)
  if length then
    after = start + tonumber(length)
    if after > #text + 1 then return end
    return text:sub(start, after - 1), after
  end
  local kind, items = text:match("^[ld]", at), {}
  if not kind then return end
  at = at + 1
  while text:sub(at, at) ~= "e" do
    items[#items + 1], at = decode(text, at)
    if not at then return end
  end
  if kind == "l" then return items, at + 1 end
  local fields = {}
  for i = 1, #items, 2 do fields[items[i]] = items[i + 1] end
  return fields, at + 1
end

local function has_status(reply, status) return vim.tbl_contains(reply.status or {}, status) end

local function receive(bytes)
  unread = unread .. bytes
  while true do
    local reply, after = decode(unread, 1)
    if not reply then return end
    unread = unread:sub(after)
    local handler = handlers[reply.id]
    if handler and has_status(reply, "done") then handlers[reply.id] = nil end
    if handler then handler(reply) end
  end
end

local function send(request, handler)
  last_id = last_id + 1
  request.id, request.session, handlers[last_id] = last_id, session, handler
  channel:write(encode(request))
end

-- The one reply to the request, which is empty if there is no connection.
local function ask(request)
  local answer
  if channel then send(request, function(reply) answer = reply end) end
  vim.wait(10000, function() return answer ~= nil or not channel end, 5)
  return answer or {}
end

function M.quit()
  if session then ask({ op = "close" }) end
  if channel then channel:close() end
  if server then pcall(vim.fn.chanclose, server, "stdin") end
  server, channel, session, handlers, unread = nil, nil, nil, {}, ""
end

-- `host` is an IP address.
function M.connect(host, port)
  if channel then M.quit() end
  local socket = (vim.uv or vim.loop).new_tcp()
  local function lose()
    if channel ~= socket then return end
    session = nil
    M.quit()
  end
  channel = socket
  socket:connect(host, port, function(failure)
    if failure then return vim.schedule(lose) end
    socket:read_start(vim.schedule_wrap(function(_, bytes)
      if bytes and channel == socket then receive(bytes) else lose() end
    end))
  end)
  local reply = ask({ op = "clone" })
  session = reply["new-session"]
  if session then return end
  M.quit()
  error("Tarry: " .. (reply.err or ("cannot connect to %s:%d"):format(host, port)), 0)
end

local function start()
  if session then return end
  local output, ended, started = "", false, "nrepl://(.*):(%d+)\n"
  local function collect(_, lines) output = output .. table.concat(lines, "\n") end
  server = vim.fn.jobstart(vim.list_extend(vim.deepcopy(M.command), { "--supervised" }), {
    on_stdout = collect, on_stderr = collect, on_exit = function() ended = true end,
  })
  vim.wait(30000, function() return ended or output:match(started) ~= nil end, 5)
  local host, port = output:match(started)
  if not host then error(output, 0) end
  M.connect(host, tonumber(port))
end

-- Adds text to the buffer tarry://log, and shows that below.
local function log(text)
  if not (log_buffer and vim.api.nvim_buf_is_valid(log_buffer)) then
    log_buffer = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_name(log_buffer, "tarry://log")
  end
  local last = vim.api.nvim_buf_get_lines(log_buffer, -2, -1, true)[1]
  vim.api.nvim_buf_set_lines(log_buffer, -2, -1, true, vim.split(last .. text, "\n"))
  if vim.fn.bufwinid(log_buffer) == -1 then
    vim.cmd(("botright sbuffer %d | resize 10 | wincmd p"):format(log_buffer))
  end
  local lines = vim.api.nvim_buf_line_count(log_buffer)
  vim.api.nvim_win_set_cursor(vim.fn.bufwinid(log_buffer), { lines, 0 })
end

local function show(reply)
  if reply.out or reply.err then log(reply.out or reply.err) end
  if reply.value then log("=> " .. reply.value .. "\n") end
  if has_status(reply, "interrupted") then log("Interrupted\n") end
  if has_status(reply, "need-input") then
    vim.ui.input({ prompt = "Input: " }, function(line)
      send({ op = "stdin", stdin = line and line .. "\n" or "" })
    end)
  end
end

function M.eval(code, line)
  local file = vim.api.nvim_buf_get_name(0)
  start()
  send({ op = "eval", code = code, line = line, file = line and file ~= "" and file or nil }, show)
end

function M.eval_lines(first, last) M.eval(table.concat(vim.fn.getline(first, last), "\n"), first) end

-- A top-level form starts with a parenthesis in the first column, and ends before the next.
function M.eval_form()
  local function starts(line) return vim.fn.getline(line):sub(1, 1) == "(" end
  local first, last = vim.fn.line("."), vim.fn.line(".")
  while first > 1 and not starts(first) do first = first - 1 end
  while last < vim.fn.line("$") and not starts(last + 1) do last = last + 1 end
  M.eval_lines(first, last)
end

function M.interrupt() ask({ op = "interrupt" }) end

local function info_at_cursor()
  start()
  local name = vim.fn.expand("<cword>")
  return ask({ op = "lookup", sym = name }).info or {}, name
end

function M.describe()
  local info, name = info_at_cursor()
  if not info.name then return log(name .. " is not bound\n") end
  log(vim.trim((info["arglists-str"] or name) .. "\n" .. info.doc) .. "\n")
end

function M.go_to_definition()
  local info, name = info_at_cursor()
  if not info.file then return log("No file is known to define " .. name .. "\n") end
  local file = info.file:gsub("^file:", ""):gsub("%%(%x%x)", function(code)
    return string.char(tonumber(code, 16))
  end)
  vim.cmd("normal! m'")
  if file ~= vim.api.nvim_buf_get_name(0) then
    vim.cmd("hide edit " .. vim.fn.fnameescape(file))
  end
  vim.fn.cursor(info.line, info.column)
end

-- For 'omnifunc'.
function _G.tarry_complete(finds_start, prefix)
  if finds_start == 1 then
    return vim.fn.match(vim.fn.getline("."):sub(1, vim.fn.col(".") - 1), [[\k*$]])
  end
  local found = ask({ op = "completions", prefix = prefix }).completions or {}
  return vim.tbl_map(function(entry) return entry.candidate end, found)
end

function M.setup(options)
  M.command = (options or {}).command or M.command
  vim.api.nvim_create_user_command("Tarry", function(call)
    if call.args ~= "" then M.eval(call.args) else M.eval_lines(call.line1, call.line2) end
  end, { nargs = "*", range = "%" })
  vim.api.nvim_create_autocmd("VimLeavePre", { callback = function() M.quit() end })
  vim.api.nvim_create_autocmd("FileType", { pattern = "scheme", callback = function()
    vim.bo.omnifunc = "v:lua.tarry_complete"
    for keys, action in pairs({
      ["<LocalLeader>e"] = M.eval_form, ["<LocalLeader>b"] = "<Cmd>Tarry<CR>",
      ["<LocalLeader>i"] = M.interrupt, K = M.describe, gd = M.go_to_definition,
    }) do
      vim.keymap.set("n", keys, action, { buffer = true })
    end
    vim.keymap.set("x", "<LocalLeader>e", ":Tarry<CR>", { buffer = true })
  end })
  return M
end

return M
