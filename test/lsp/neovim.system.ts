import { expect } from 'chai';
import { COMMAND } from '../cli/support';
import { host, Project, script } from '../support/project';

// It uses only what Neovim has had since 0.7, which Debian 12 ships.
const SESSION = `
local seen = {}
local function wait(what, holds) assert(vim.wait(90000, holds, 20), 'never happened: ' .. what) end
local id = vim.lsp.start_client({ cmd = { vim.env.NODE, vim.env.COMMAND, 'lsp', '--stdio' }, root_dir = vim.fn.getcwd() })
local client = vim.lsp.get_client_by_id(id)
wait('the start', function() return client.initialized end)
local function open(name) vim.cmd('edit ' .. name); vim.lsp.buf_attach_client(0, id) end
local function ask(method, more)
  local params = vim.tbl_extend('force', vim.lsp.util.make_position_params(0, 'utf-16'), more or {})
  local answer = assert(client.request_sync('textDocument/' .. method, params, 90000, 0))
  assert(not answer.err, vim.inspect(answer.err))
  return answer.result
end
local function marked()
  return vim.tbl_map(function(each) return vim.fn.getline(each.lnum + 1):sub(each.col + 1, each.end_col) end, vim.diagnostic.get(0))
end

vim.o.hidden = true
open('a.feature')
wait('a diagnostic', function() return #marked() > 0 end)
seen.marked = marked()

vim.fn.cursor(4, 12)
local fixes = ask('codeAction', { range = vim.lsp.util.make_range_params(0, 'utf-16').range, context = { diagnostics = {} } })
vim.lsp.util.apply_workspace_edit(fixes[1].edit, 'utf-16')
wait('no diagnostic', function() return #marked() == 0 end)
seen.completions = vim.tbl_map(function(item) return item.label end, ask('completion'))
vim.lsp.util.apply_text_edits(ask('formatting', { options = { tabSize = 2, insertSpaces = true } }), vim.fn.bufnr(), 'utf-16')

vim.fn.cursor(3, 12)
vim.lsp.util.jump_to_location(ask('definition')[1], 'utf-16')
seen.definition = vim.fn.expand('%:t') .. ' ' .. vim.fn.getline('.'):sub(vim.fn.col('.'))
vim.lsp.buf_attach_client(0, id)
vim.lsp.util.apply_workspace_edit(ask('rename', { newName = '{string} eats 🥒' }), 'utf-16')
vim.cmd('wall')

open('a.feature')
vim.fn.cursor(3, 12)
wait('the reload', function() return (ask('hover') or { contents = { value = '' } }).contents.value:find('eats') end)
io.stdout:write(vim.json.encode(seen))
client.stop()
wait('the end', function() return client.is_stopped() end)
`;

describe('the language server in Neovim', () => {
  it('marks, fixes, completes, formats, jumps and renames, with emoji, CRLF and a byte-order mark', async () => {
    const feature = (...lines: string[]) => `\uFEFFFeature: F\r\nScenario: S\r\n${lines.join('\r\n')}\r\n`;
    const project = new Project({
      'package.json': '{ "fredastaire": { "steps": "steps.js" } }',
      'steps.js': script(
        "addSteps({\n/* 😀 */ 'a 🥒 for {string}': () => {},\n'😀 is done': (table) => {},\n});",
      ),
      'a.feature': feature('  Given a 🥒 for "😀 Jo"', '  Then 😀 is don', '  |a|', '  |bbb|'),
      'session.lua': SESSION,
    });
    const run =
      "lua local ok, error = pcall(dofile, 'session.lua'); if not ok then io.stderr:write(error); vim.cmd('cquit') end";
    const { code, stdout, stderr } = await project.exec(
      'nvim',
      ['--headless', '--clean', '-n', '-c', run, '-c', 'qall!'],
      {
        env: { NODE: host.node, COMMAND, XDG_CACHE_HOME: project.dir, XDG_STATE_HOME: project.dir },
      },
    );
    expect(code, stderr).to.equal(0);
    expect(JSON.parse(stdout)).to.deep.equal({
      marked: ['😀 is don'],
      completions: ['a 🥒 for {string}', '😀 is done'],
      definition: "steps.js 'a 🥒 for {string}': () => {},",
    });
    expect(project.read('a.feature')).to.equal(
      feature('  Given "😀 Jo" eats 🥒', '  Then 😀 is done', '  | a   |', '  | bbb |'),
    );
    expect(project.read('steps.js')).to.include("/* 😀 */ '{string} eats 🥒': () => {},");
  });
});
