"""What a reader would find wrong with a page."""

import functools
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

ROOT = Path(__file__).parents[2]
HTML = ROOT / "_build" / "html"
CONTENTS = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text("utf-8"))
PAGES = [f"{name}.html" for name in CONTENTS]

INSPECT = r"""() => {
  const all = selector => [...document.querySelectorAll(selector)];
  const describe = (fault, nodes) =>
    nodes.map(node => `${fault}: ${node.textContent.slice(0, 120) || node.alt}`);
  const prose = document.querySelector("article, main").cloneNode(true);
  prose.querySelectorAll("pre, code, .sig, script, style, .math").forEach(node => node.remove());
  const leaks = prose.textContent.match(/.{0,30}(\$|\\[a-zA-Z]{2,}|\*\*\w|\|\s*---).{0,30}/g) ?? [];
  return [
    ...describe("unrendered equation", all(".math").filter(node => !node.querySelector("mjx-container"))),
    ...describe("broken equation", all("mjx-container").filter(
      node => node.querySelector("mjx-merror, [mathcolor=red]"))),
    ...describe("missing image", all("img").filter(node => !node.naturalWidth)),
    ...describe("no alt text", all("article img").filter(node => !node.alt || node.alt.endsWith(".png"))),
    ...leaks.map(text => `raw markup: ${text}`),
    ...(document.documentElement.scrollWidth > innerWidth ? ["sideways scroll"] : []),
  ];
}"""


class Reader:
    """A browser tab that refuses, and notes, any request that would leave the book."""

    def __init__(self, page, address):
        self.page, self.address, self.faults = page, address, []
        page.route(lambda url: not url.startswith(address), self._refuse)
        page.on("response", self._note_failure)
        page.on("pageerror", self._note_error)

    def open(self, name):
        self.page.goto(self.address + name)
        self.settle()
        return self.page

    def settle(self):
        self.page.evaluate("Promise.resolve(window.MathJax?.startup?.promise).then(() => null)")

    def inspect(self):
        """Unfold everything, and return every fault seen during the test."""
        self.page.evaluate("document.querySelectorAll('article details').forEach(node => node.open = true)")
        links = set(self.page.evaluate("[...document.querySelectorAll('a[href]')].map(a => a.href)"))
        dead = [f"dead link: {url}" for url in links if url.startswith(self.address) and not exists(url)]
        return self.faults + self.page.evaluate(INSPECT) + dead

    def _refuse(self, route):
        self.faults.append(f"outside request: {route.request.url}")
        route.abort()

    def _note_failure(self, response):
        if response.status >= 400 and not response.url.endswith("favicon.ico"):
            self.faults.append(f"missing file: {response.url}")

    def _note_error(self, error):
        # The theme declares this constant twice on every page, to no ill effect.
        if "THEBE_JS_URL" not in error.message:
            self.faults.append(f"script error: {error.message}")


def exists(url):
    parts = urlsplit(url)
    path = HTML / unquote(parts.path).lstrip("/")
    return path.is_file() and (not parts.fragment or unquote(parts.fragment) in _anchors(path))


@functools.cache
def _anchors(path):
    return set(re.findall(r'\bid="([^"]+)"', path.read_text("utf-8")))
