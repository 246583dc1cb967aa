// What every page does in a browser: folds, buttons that copy, signs on what is too wide, and finding.

function reveal(element) {
  for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  (element.closest("details, tr") ?? element).scrollIntoView({ block: element.closest("details") ? "start" : "center" });
}

function showFormula(key) {
  reveal([...document.querySelectorAll(".copy")].findLast((own) => own.dataset.key === key));
}

(() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];

  async function copy(text) {
    try {
      await navigator.clipboard.writeText(text);
      return true;
    } catch { // over plain http there is no clipboard
      const area = document.body.appendChild(Object.assign(document.createElement("textarea"), { value: text }));
      area.style.position = "fixed";
      area.select();
      const isDone = document.execCommand("copy");
      area.remove();
      return isDone;
    }
  }

  function addButtons() {
    const boards = all("script.clipboard").map((script) => JSON.parse(script.textContent));
    for (const place of all(".copy")) {
      const { lines, entries } = boards.find((board) => place.dataset.key in board.entries);
      for (const [language, numbers] of Object.entries(entries[place.dataset.key])) {
        const button = place.appendChild(document.createElement("button")), label = `Copy ${language}`;
        Object.assign(button, { type: "button", textContent: label, title: "With all its definitions" });
        button.onclick = async () => {
          button.textContent = (await copy(numbers.map((k) => `${lines[k]}\n`).join(""))) ? "Copied" : "Not allowed";
          setTimeout(() => (button.textContent = label), 1500);
        };
      }
    }
  }

  // A phone shows no scrollbar until one scrolls.
  const sizes = new ResizeObserver((changes) => requestAnimationFrame(() => {
    const cut = changes.map(({ target }) => [target, target.scrollWidth > target.clientWidth + 4]);
    for (const [target, isCut] of cut) target.classList.toggle("goes-on", isCut);
  }));
  const watch = (root) => all("mjx-container[display], .table-wrapper, .wide", root).forEach((own) => {
    sizes.unobserve(own);
    sizes.observe(own);
  });

  // Mathematics in a fold is set when that opens, since a page may have thousands of formulas.
  let typesetting;
  function typeset(fold) {
    const own = all(".math", fold).filter((x) => x.closest("details") === fold && !x.querySelector("mjx-container"));
    if (own.length) typesetting = typesetting.then(() => MathJax.typesetPromise(own)).then(() => watch(fold));
  }

  function findEntries(box) {
    const plain = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ");
    const wanted = plain(box.value).split(" ").filter(Boolean).map((word) => ` ${word.replace(/(?<=...)s$/, "")}`);
    for (const entry of all("[data-words]")) entry.hidden = !wanted.every((word) => ` ${plain(entry.dataset.words)}`.includes(word));
    for (const gallery of all(".gallery")) gallery.closest("section").hidden = !gallery.querySelector("[data-words]:not([hidden])");
    document.querySelector(".nothing-found").hidden = Boolean(document.querySelector("[data-words]:not([hidden])"));
  }

  function revealAddressed() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (target?.closest("details")) reveal(target); else target?.scrollIntoView();
  }

  addEventListener("DOMContentLoaded", () => {
    addButtons();
    for (const box of all(".find input")) (box.oninput = () => findEntries(box))();
  });
  addEventListener("hashchange", revealAddressed);
  addEventListener("load", () => {
    typesetting = (window.MathJax?.startup?.promise ?? Promise.resolve()).then(() => { watch(document); revealAddressed(); });
    all("details[open]").forEach(typeset);
    document.addEventListener("toggle", ({ target }) => target.open && typeset(target), true);
  });
})();
