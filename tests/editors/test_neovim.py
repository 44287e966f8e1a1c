"""The documented set-up, in the real Neovim."""

import pytest

HELPERS = """
local function wait(what, condition)
  assert(vim.wait(120000, condition, 20), "gave up waiting for " .. what)
end
local function open(file)
  vim.cmd.edit(file)
  wait("the server", function() return #vim.lsp.get_clients({ bufnr = 0 }) > 0 end)
end
local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\\n")
end
local function use_lens(title)
  wait("lenses", function() return #vim.lsp.codelens.get(0) > 0 end)
  vim.ui.select = function(items, options, choose)
    choose(vim.iter(items):find(function(item) return options.format_item(item):find(title, 1, true) end))
  end
  vim.fn.search("<target")
  vim.cmd.normal("grx")
end
"""


@pytest.fixture
def neovim(program, documented_setup, run_editor, tmp_path):
    nvim = program("nvim")
    if "has 0.11" not in run_editor(nvim, "--clean", "-es", "+put ='has 0.1' . has('nvim-0.11')", "+print", "+quit!"):
        pytest.skip("Neovim is older than 0.11")

    def run(script):
        (tmp_path / "init.lua").write_text(documented_setup("lua"), encoding="utf-8")
        (tmp_path / "test.lua").write_text(HELPERS + script, encoding="utf-8")
        return run_editor(nvim, "--clean", "--headless", "-u", tmp_path / "init.lua", "-l", tmp_path / "test.lua")

    return run


def test_a_diagnostic_sits_on_the_name_and_goes_with_an_edit(neovim, broken_file):
    printed = neovim(f"""
        open("{broken_file}")
        wait("a diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
        local found = vim.diagnostic.get(0)[1]
        io.write(found.code, " ", text():sub(found.col + 1, found.end_col))
        vim.api.nvim_buf_set_text(0, 0, found.col, 0, found.end_col, {{}})
        wait("the diagnostic to go", function() return #vim.diagnostic.get(0) == 0 end)
    """)
    assert printed == "missing-target nosuch"


def test_definition_reaches_an_imported_file(neovim):
    printed = neovim("""
        open("build.xml")
        vim.fn.search("prepare")
        vim.lsp.buf.definition()
        wait("the jump", function() return vim.fn.expand("%:t") == "common.xml" end)
        io.write(vim.fn.getline("."):sub(vim.fn.col(".")))
    """)
    assert printed == 'prepare"/>'


def test_the_run_lens_runs_ant_in_a_terminal(neovim, program):
    program("ant")
    printed = neovim("""
        local status
        vim.api.nvim_create_autocmd("TermClose", { callback = function() status = vim.v.event.status end })
        open("build.xml")
        use_lens("Run greet & go")
        wait("the build", function() return status ~= nil and text():find("Total time") end)
        io.write("status ", status, " ", text())
    """)
    assert "hello from Ant" in printed
    assert printed.startswith("status 0 ")


def test_the_plan_lens_needs_no_plug_in(neovim):
    printed = neovim("""
        local message
        vim.lsp.handlers["window/showMessage"] = function(_, params) message = params.message end
        open("build.xml")
        use_lens("Plan")
        wait("the plan", function() return message ~= nil end)
        io.write(message)
    """)
    assert "prepare" in printed
