"""The built book, served on this machine and opened in Chromium."""

import functools
import os
import shutil
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.site import HTML, Reader

expect.set_options(timeout=30_000)


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def address():
    assert (HTML / "index.html").exists(), "run make book first"
    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(QuietHandler, directory=HTML)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="session")
def browser():
    names = filter(None, [os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"])
    executable = next(filter(None, map(shutil.which, names)), None)
    assert executable, "install Chromium, or name its executable in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable)


@pytest.fixture(scope="session")
def tab(browser, address):
    """One tab for all the tests, which then compiles the scripts of the theme and of MathJax only once."""
    context = browser.new_context()
    context.set_default_timeout(120_000)
    yield Reader(context.new_page(), address)
    context.close()


@pytest.fixture
def reader(tab):
    """A reader with a phone, in the light theme, on a first visit."""
    tab.page.set_viewport_size({"width": 390, "height": 844})
    tab.page.emulate_media(color_scheme="light")
    tab.faults.clear()
    yield tab
    tab.page.evaluate("try { localStorage.clear(); sessionStorage.clear(); } catch {}")
