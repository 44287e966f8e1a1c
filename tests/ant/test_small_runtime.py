import subprocess
import sys


def test_a_class_path_is_read_by_a_python_without_lzma_and_bz2():
    code = "import sys; sys.modules.update(lzma=None, bz2=None); import targetlens.dialects.ant.simulation.class_path"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.stderr == ""
