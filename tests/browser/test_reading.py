"""The fold, the switch and the gallery, on a phone and a desktop, light and dark."""

import re

import pytest
from playwright.sync_api import expect

from tests.book.test_ledger import CAPTIONS

CHAPTER = "notebooks/07_deadend_constant_flux.html"

# The contrast ratio of WCAG 2, against the nearest opaque background.
CONTRAST = r"""node => {
  const channels = color => color.match(/[\d.]+/g).map(Number);
  const luminance = color => channels(color).slice(0, 3).map(c => c / 255)
    .map(c => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4)
    .reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0.05);
  let behind = node;
  while (channels(getComputedStyle(behind).backgroundColor)[3] < 1) behind = behind.parentElement;
  const both = [getComputedStyle(node).color, getComputedStyle(behind).backgroundColor].map(luminance);
  return Math.max(...both) / Math.min(...both);
}"""


def fits_the_window(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def legible(page, locator, last):
    """Return whether the text has enough contrast, and the page fits, in both themes. Ends in `last`."""
    found = []
    for theme in (*{"light", "dark"} - {last}, last):
        page.emulate_media(color_scheme=theme)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        page.evaluate(
            "document.getAnimations().forEach(change => change.transitionProperty && change.finish())"
        )
        found.append(locator.evaluate(CONTRAST) >= 4.5 and fits_the_window(page))
    return all(found)


@pytest.mark.parametrize(("width", "theme"), [(390, "dark"), (1280, "light")])
def test_a_visit_from_the_gallery_to_a_chapter(reader, width, theme):
    """One visit, since typesetting a chapter takes longer than all that is checked on it."""
    reader.page.set_viewport_size({"width": width, "height": 844})
    reader.page.emulate_media(color_scheme=theme)
    follow_the_gallery_to_the_verdict_and_to_the_cell(reader, theme)
    open_the_line_that_counts_the_verdicts(reader.page, theme)
    if width > 1000:
        see_that_code_does_not_wrap_or_scroll(reader.page)
    hide_all_code_and_find_that_remembered(reader, theme)
    assert reader.faults == []


def follow_the_gallery_to_the_verdict_and_to_the_cell(reader, theme):
    page = reader.open("book/gallery.html")
    expect(page.locator("html")).to_have_attribute("data-theme", theme)
    cards = page.locator(".figure-card")
    assert cards.count() == sum(figures for figures, _ in CAPTIONS.values())
    assert legible(page, cards.first.locator("strong"), theme)
    card = cards.filter(has=page.locator("a[href$='#deadend-fig-3']"))
    card.get_by_role("link", name="reproduced").click()
    expect(page.locator(":target")).to_contain_text("Fig. 3: reproduced")
    expect(page.locator(":target")).to_be_in_viewport()

    reader.open("book/gallery.html")
    card.locator("img").click()
    page.wait_for_url(f"**/{CHAPTER}#deadend-fig-3")
    reader.settle()
    expect(page.locator(".cell").filter(has_text="Figure 7.3.").locator("img")).to_be_in_viewport()


def open_the_line_that_counts_the_verdicts(page, theme):
    assert not re.search("Reproduced|Not checkable", page.locator("article").inner_text())
    fold = page.locator("details.checks").first
    line, verdicts = fold.locator("> summary"), fold.locator("> ul > li")
    assert line.inner_text().startswith(f"{verdicts.count()} checks against the paper: ")
    line.press("Enter")
    expect(verdicts.first).to_be_visible()
    expect(verdicts.first).to_contain_text("Reproduced")
    assert legible(page, line, theme)


def see_that_code_does_not_wrap_or_scroll(page):
    page.evaluate("document.querySelectorAll('details:not(.checks)').forEach(node => node.open = true)")
    wide = "nodes => nodes.filter(node => node.scrollWidth > node.clientWidth).map(node => node.textContent)"
    assert page.locator(".cell:not(.tag_verdict) .cell_input pre").evaluate_all(wide) == []
    page.evaluate("document.querySelectorAll('details').forEach(node => node.open = false)")


def hide_all_code_and_find_that_remembered(reader, theme):
    page = reader.page
    switch, code = page.get_by_role("switch", name="Code"), page.locator("article :is(pre, .hide):visible")
    results, pictures = page.locator(".result:visible"), page.locator("article img:visible")
    shown = results.count(), pictures.count()
    assert code.count() > 10 and min(shown) > 0
    expect(switch).to_be_in_viewport()
    switch.uncheck()
    expect(code).to_have_count(0)
    assert (results.count(), pictures.count()) == shown
    assert legible(page, page.locator(".code-switch"), theme)

    reader.open("notebooks/04_ro_polarization.html")
    expect(switch).not_to_be_checked()
    expect(page.locator(".cell_input:visible")).to_have_count(0)
    switch.check()
    expect(page.locator(".cell_input:visible").first).to_be_visible()


def test_an_equation_of_a_paper_is_one_step_away(reader):
    page = reader.open("book/equations.html")
    row = page.locator("#kim-s-dead-end-paper tr").filter(has_text=re.compile(r"^\s*Eq\.\s59\b"))
    row.get_by_role("link", name="(7.4)").click()
    expect(page.locator(".result-number").filter(has_text="(7.4)")).to_be_in_viewport()


def test_a_formula_that_is_cut_off_is_marked_until_its_end_is_in_view(reader):
    results = reader.open("notebooks/04_ro_polarization.html").locator("div.result")
    narrow, wide = (results.filter(has_text=n).locator("mjx-container").first for n in ("(4.4)", "(4.5)"))
    expect(wide).to_have_css("box-shadow", re.compile("inset"))
    expect(narrow).to_have_css("box-shadow", "none")
    wide.evaluate("node => node.scrollLeft = node.scrollWidth")
    expect(wide).to_have_css("box-shadow", "none")
