"""The documented set-up, in the real Emacs with eglot."""

import pytest

HELPERS = """
(defmacro wait-for (condition)
  `(with-timeout (120 (error "Gave up waiting for %S" ',condition))
     (while (not ,condition) (accept-process-output nil 0.05))))

;; Without a command loop, the hooks that connect, send edits and start Flymake have to be run by hand.
(defun open-file (name)
  (setq eglot-connect-timeout 120)
  (find-file name)
  (run-hooks 'post-command-hook)
  (wait-for (eglot-managed-p)))

(defun diagnostics ()
  (eglot--signal-textDocument/didChange)
  (flymake-start)
  (flymake-diagnostics))
"""


@pytest.fixture
def emacs(program, documented_setup, run_editor, tmp_path):
    start = [program("emacs"), "--batch", "--funcall", "package-initialize"]
    if run_editor(*start, "--eval", '(princ (locate-library "eglot"))') == "nil":
        pytest.skip("Emacs has no eglot")

    def run(script):
        (tmp_path / "init.el").write_text(documented_setup("elisp"), encoding="utf-8")
        (tmp_path / "test.el").write_text(";; -*- lexical-binding: t -*-" + HELPERS + script, encoding="utf-8")
        return run_editor(*start, "--load", tmp_path / "init.el", "--load", tmp_path / "test.el")

    return run


def test_a_diagnostic_sits_on_the_name_and_goes_with_an_edit(emacs, broken_file):
    printed = emacs(f"""
        (open-file "{broken_file}")
        (wait-for (diagnostics))
        (let ((found (car (diagnostics))))
          (princ (delete-and-extract-region (flymake-diagnostic-beg found) (flymake-diagnostic-end found))))
        (wait-for (not (diagnostics)))
    """)
    assert printed == "nosuch"


def test_meson_files_are_left_alone(emacs, project):
    (project / "meson.build").write_text("project('native', 'c')\n", encoding="utf-8")
    assert emacs("""(find-file "meson.build") (princ (eq major-mode 'nxml-mode))""") == "nil"


def test_definition_reaches_an_imported_file(emacs):
    printed = emacs("""
        (open-file "build.xml")
        (search-forward "prep")
        (xref-find-definitions "prepare")
        (princ (format "%s %s" (buffer-name) (buffer-substring (point) (line-end-position))))
    """)
    assert printed == 'common.xml prepare"/>'


def test_the_run_command_runs_ant_in_a_compilation_buffer(emacs, program):
    program("ant")
    printed = emacs("""
        (open-file "build.xml")
        (cl-letf (((symbol-function 'completing-read) (lambda (_ names &rest _) (car (member "greet & go" names)))))
          (call-interactively #'targetlens-run))
        (let ((build (get-buffer-process "*compilation*")))
          (wait-for (not (process-live-p build)))
          (while (accept-process-output build 0))
          (princ (format "status %s " (process-exit-status build))))
        (princ (with-current-buffer "*compilation*" (buffer-string)))
    """)
    assert "hello from Ant" in printed
    assert printed.startswith("status 0 ")
    assert "\x1b" not in printed


def test_run_is_a_code_action(emacs, program, project):
    program("ant")
    emacs("""
        (open-file "build.xml")
        (search-forward "name=\\"gre")
        (cl-letf ((last-nonmenu-event t)  ; as after a key, not the mouse
                  ((symbol-function 'completing-read) (lambda (&rest _) "Run greet & go")))
          ;; On a busy machine eglot may stop waiting before Ant is done.
          (condition-case failure (call-interactively #'eglot-code-actions)
            (jsonrpc-error (unless (string-match-p "Timed out" (format "%S" failure)) (error "%S" failure)))))
        (wait-for (file-exists-p "ran.txt"))
    """)
    assert (project / "ran.txt").exists()
