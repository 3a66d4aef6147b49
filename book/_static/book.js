// The switch that hides all code, the opening of a fold that a link points into, and the mark on a wide formula.
(() => {
  const KEY = "membrane-book-code";
  const root = document.documentElement;
  // Storage may be forbidden, as in a private window; the switch then holds for one page.
  const guarded = action => { try { return action(); } catch { return null; } };
  root.dataset.code = guarded(() => localStorage.getItem(KEY)) ?? "shown";

  function addSwitch() {
    const bar = document.querySelector(".article-header-buttons");
    if (!bar || !document.querySelector("article .cell_input")) return;
    const label = document.createElement("label");
    label.className = "code-switch";
    label.title = "Show or hide all the code, on every page";
    label.innerHTML = '<input type="checkbox" role="switch" autocomplete="off"> Code';
    const box = label.firstChild;
    box.checked = root.dataset.code === "shown";
    box.addEventListener("change", () => {
      // Keep the reader's place while the page changes length.
      const blocks = [...document.querySelectorAll("article section > :is(p, h1, h2, h3)")];
      const place = blocks.find(block => block.getBoundingClientRect().bottom > 60);
      const before = place?.getBoundingClientRect().top;
      root.dataset.code = box.checked ? "shown" : "hidden";
      guarded(() => localStorage.setItem(KEY, root.dataset.code));
      if (place) scrollBy({ top: place.getBoundingClientRect().top - before, behavior: "instant" });
    });
    bar.prepend(label);
  }

  function revealTarget() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    const fold = target?.closest("details");
    if (fold) fold.open = true;
    // Typesetting moves everything below the first equation.
    if (target) Promise.resolve(window.MathJax?.startup?.promise).then(() => target.scrollIntoView({ behavior: "instant" }));
  }

  // A phone shows no scroll bar, and a formula that is cut off can look complete.
  async function markWideFormulas() {
    await window.MathJax?.startup?.promise;
    const mark = box => box.classList.toggle("continues", box.scrollWidth - box.clientWidth - box.scrollLeft > 3);
    const sizes = new ResizeObserver(changes => changes.forEach(change => mark(change.target)));
    for (const box of document.querySelectorAll("article div.math mjx-container, article .long-math")) {
      sizes.observe(box);
      box.addEventListener("scroll", () => mark(box));
    }
  }

  addEventListener("DOMContentLoaded", addSwitch);
  addEventListener("load", markWideFormulas);
  addEventListener("load", revealTarget);
  addEventListener("hashchange", revealTarget);
})();
