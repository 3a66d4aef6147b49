"""Every page, read on a phone with no network."""

import json
import re

import pytest
from docutils.nodes import make_id
from playwright.sync_api import expect

from book._tools import ledger
from tests.browser.site import HTML, PAGES, ROOT, exists
from tests.rerun.test_released import RELEASES, git


@pytest.mark.parametrize("name", PAGES)
def test_page(reader, name):
    page = reader.open(name)
    if name.startswith("notebooks/"):
        solution = page.locator("details.solution").first
        expect(solution.locator(".cell").first).to_be_hidden()
        solution.locator("summary").first.press("Enter")
        expect(solution.locator(".cell").first).to_be_visible()
    if name.startswith("book/api/"):
        text = page.locator("article").inner_text()
        assert not re.search(r"ndarray\[|\nType:|,\)|[(,] ?_\w+", text)

    page.evaluate("document.querySelectorAll('article details').forEach(node => node.open = true)")
    for slider in page.locator(".slider").all():
        control, frames = slider.locator("input"), slider.locator("img")
        control.press("Home")
        for index in range(frames.count()):
            expect(frames.nth(index)).to_be_visible()
            expect(slider.locator("img:visible")).to_have_count(1)
            expect(slider.locator("output")).to_have_text(frames.nth(index).get_attribute("data-value"))
            control.press("ArrowRight")
        assert len({frame.get_attribute("src") for frame in frames.all()}) == frames.count() > 1

    assert reader.inspect() == []


def test_the_inspection_finds_planted_faults(reader):
    page = reader.open("book/notation.html")
    page.evaluate(
        r"""async () => {
          const add = html => document.querySelector("article").insertAdjacentHTML("beforeend", html);
          add('<span class="math">\\(\\frac{1\\over\\over}\\)</span>');
          await MathJax.typesetPromise();
          add('<span class="math">x</span> $x$ <img src="absent.png"> <a href="#absent">link</a>');
          document.body.insertAdjacentHTML("beforeend", '<div style="width: 900px; height: 9px"></div>');
        }"""
    )
    found = {fault.split(":")[0] for fault in reader.inspect()}
    planted = {"unrendered equation", "broken equation", "missing image", "no alt text", "raw markup"}
    assert found >= planted | {"dead link", "sideways scroll"}


def test_phone_menu_leads_to_a_chapter(reader):
    page = reader.page
    page.goto(reader.address, wait_until="commit")
    page.wait_for_url("**/welcome.html")
    link = page.locator(".bd-sidebar-primary a[href*='02_film_theory']")
    expect(link).not_to_be_in_viewport()
    page.locator("button.primary-toggle:visible").first.click()
    link.click()
    expect(page.locator("article h1")).to_contain_text("Film theory")


def test_search_finds_a_chapter(reader):
    page = reader.open("book/welcome.html")
    page.locator("button.search-button__button:visible").last.click()
    page.locator("input[type=search]:visible").fill("Airy")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results a[href*='10_crossflow_airy']").first).to_be_visible(timeout=30_000)
    assert reader.faults == []


def test_published_ledger_has_the_stored_verdicts_and_live_links():
    published = json.loads((HTML / "claims.json").read_text("utf-8"))
    stored = ledger.collect(ROOT / "notebooks")
    verdicts = [[(r["paper"], r["item"], r["verdict"]) for r in records] for records in (published, stored)]
    assert verdicts[0] == verdicts[1]
    assert all(exists(record["evidence"]) for record in published)


@pytest.mark.parametrize("release", RELEASES)
def test_a_link_to_a_released_section_still_leads_there(release):
    links = []
    for name in git("ls-tree", "-r", "--name-only", release, "book", "notebooks").split():
        page = re.sub(r"\.(md|ipynb)$", ".html", name)
        if page not in PAGES:
            continue
        text = git("show", f"{release}:{name}")
        if name.endswith(".ipynb"):
            headlines = [json.loads(line) for line in re.findall(r'"headline": (".*")', text)]
            links += [f"book/report.html#{make_id(headline)}" for headline in headlines]
            cells = json.loads(text)["cells"]
            text = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
        headings = re.findall(r"^##+ (.+)$", re.sub(r"(?s)```.*?```", "", text), re.M)
        links += [f"{page}#{make_id(heading)}" for heading in headings]
    if not links:
        pytest.skip("needs the repository's history")
    assert [link for link in links if not exists(link)] == []
