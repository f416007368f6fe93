// Search and sorting for the exported file, which has no server to ask.
"use strict";
(() => {
  const register = document.querySelector("[data-register]");
  const search = register.querySelector("input");
  const body = register.querySelector("tbody");
  const rows = [...body.rows];
  const headings = [...register.querySelectorAll("th")];
  // For each column, the numbers of the rows in rising and in falling order.
  const orders = JSON.parse(register.dataset.register);

  search.closest("p").hidden = false;
  search.addEventListener("input", () => {
    const sought = search.value.toLowerCase().split(/\s+/);
    for (const row of rows) {
      const text = [...row.cells].map((cell) => cell.textContent).join("\n").toLowerCase();
      row.hidden = !sought.every((word) => text.includes(word));
    }
  });

  headings.forEach((heading, column) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    button.addEventListener("click", () => {
      const isFalling = heading.getAttribute("aria-sort") === "ascending";
      headings.forEach((each) => each.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", isFalling ? "descending" : "ascending");
      body.append(...orders[column][Number(isFalling)].map((number) => rows[number]));
    });
  });
})();
