"""A chapter fails for its own faults, and not because another kernel started beside it."""

import os
import socket
import tempfile

import pytest
from jupyter_client.connect import LocalPortCache
from nbformat.v4 import new_code_cell, new_notebook

from book._tools import kernels, runner


def run(source, folder):
    notebook = new_notebook(cells=[new_code_cell(source)])
    runner.execute(notebook, folder)
    return notebook.cells[0].outputs


@pytest.fixture
def take_ports(monkeypatch):
    """Return a function that makes the first port of so many kernels one that this test holds."""
    find, asked = LocalPortCache.find_available_port, []

    def take(count):
        def found(cache, ip):
            asked.append(ip)
            taken = len(asked) % 5 == 1 and len(asked) < 5 * count
            return held.getsockname()[1] if taken else find(cache, ip)

        monkeypatch.setattr(LocalPortCache, "find_available_port", found)

    with socket.create_server(("127.0.0.1", 0)) as held:
        yield take


@pytest.mark.skipif(os.name != "posix", reason="Windows keeps TCP")
def test_a_kernel_needs_no_port_and_leaves_no_socket(tmp_path, take_ports, monkeypatch):
    take_ports(2)
    with tempfile.TemporaryDirectory(prefix="") as sockets:
        monkeypatch.setattr(tempfile, "tempdir", sockets)
        assert kernels.address() != kernels.address()
        [output] = run(f"import glob; print(len(glob.glob('{sockets}/kernel-*')))", tmp_path)
        assert output.text == "5\n" and not os.listdir(sockets)


def test_a_folder_too_deep_for_a_socket_means_tcp(monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", "/deep" * 20)
    assert kernels.address() == {}


def test_a_kernel_whose_port_was_taken_starts_once_more(tmp_path, take_ports, monkeypatch, capsys):
    monkeypatch.setattr(kernels, "address", dict)
    take_ports(3)
    with pytest.raises(runner.ChapterError, match="the kernel did not start"):
        run("print(6 * 7)", tmp_path)
    assert run("print(6 * 7)", tmp_path)[0].text == "42\n"
    assert capsys.readouterr().out.count("trying once more") == 2


def test_a_cell_that_kills_the_kernel_is_not_tried_again(tmp_path):
    with pytest.raises(runner.ChapterError, match="cell 1\nKernel died"):
        run("import os\nwith open('runs', 'a') as file: file.write('once')\nos._exit(1)", tmp_path)
    assert (tmp_path / "runs").read_text() == "once"


def test_a_warning_fails_a_chapter(tmp_path):
    with pytest.raises(runner.ChapterError, match="(?s)cell 1 wrote to stderr.*too fast"):
        run("import warnings\nwarnings.warn('too fast')", tmp_path)
