"""The set-up survives machines unlike ours, which these tests imitate."""

import shutil
import subprocess
import sys
import warnings

import pytest

from tests.book.chapters import ROOT

# Like Debian's Python without python3-venv, until the file "installed" exists.
PYTHON = r"""#!/bin/sh
[ "$2" = venv ] || exit 0
[ "$3" = --clear ] && rm -rf .venv
mkdir -p .venv/bin
printf '#!/bin/sh\ntest -e .venv/pip\n' > .venv/bin/python
chmod +x .venv/bin/python
test -e installed && touch .venv/pip
"""


@pytest.mark.skipif(sys.platform == "win32" or not shutil.which("make"), reason="needs make and a shell")
def test_make_says_what_to_install_and_recovers_from_half_an_environment(tmp_path):
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    python = tmp_path / "python"
    python.write_text(PYTHON)
    python.chmod(0o755)

    def make():
        command = ["make", f"PYTHON={python}", "UV=", ".venv/.ready"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True)

    failed = make()
    assert failed.returncode and b"apt install python3-venv" in failed.stderr
    subprocess.run([python, "-m", "venv"], cwd=tmp_path)  # what an interrupted attempt leaves
    (tmp_path / "installed").touch()
    assert make().returncode == 0


def test_the_warning_of_pyzmq_on_windows_is_the_only_runtime_warning_let_through():
    message = "Proactor event loop does not implement add_reader family of methods required for zmq."
    warnings.warn(message, RuntimeWarning, stacklevel=1)
    with pytest.raises(RuntimeWarning):
        warnings.warn("overflow encountered in exp", RuntimeWarning, stacklevel=1)
