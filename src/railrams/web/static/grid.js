"use strict";
// Shows a textarea of tab-separated rows as a grid of cells. The textarea stays what is sent.

const MOST_GRID_ROWS = 60;

function asGrid(area) {
  const table = document.createElement("table");
  const frame = Object.assign(document.createElement("div"), { className: "scroll grid" });
  frame.append(table);
  area.after(frame);

  const cells = () => [...table.rows].map((row) => [...row.querySelectorAll("input")].map((cell) => cell.value));
  const write = () => {
    area.value = cells().filter((row) => row.some(Boolean)).map((row) => row.join("\t")).join("\n");
  };

  function addRow(values, width) {
    const row = table.insertRow();
    for (let column = 0; column < width; column += 1) {
      const cell = row.insertCell().appendChild(document.createElement("input"));
      cell.value = values[column] ?? "";
      cell.ariaLabel = `${area.dataset.grid} ${table.rows.length}, ${table.rows[0].cells[column].firstChild.value || column + 1}`;
    }
  }

  function draw() {
    const rows = area.value.replace(/\r/g, "").split("\n").filter(Boolean).map((line) => line.split("\t"));
    // What a grid would misread, or be too slow for, stays text.
    const plain = rows.length > MOST_GRID_ROWS || area.value.includes('"') || (rows[0]?.length ?? 0) < 2;
    area.hidden = !plain;
    frame.hidden = plain;
    table.replaceChildren();
    if (plain) return;
    const width = Math.max(...rows.map((row) => row.length)) + 1;
    for (const values of [...rows, [], []]) addRow(values, width);
  }

  table.addEventListener("input", ({ target }) => {
    if (!target.closest("tr").nextSibling) addRow([], table.rows[0].cells.length);
    write();
  });
  table.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/\r/g, "").replace(/\n+$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const top = event.target.closest("tr").rowIndex;
    const left = event.target.parentElement.cellIndex;
    // From the corner it is a whole table with its own headers.
    const rows = top || left ? cells() : [];
    text.split("\n").forEach((line, n) => {
      rows[top + n] ??= [];
      line.split("\t").forEach((value, k) => (rows[top + n][left + k] = value));
    });
    area.value = rows.filter((row) => row.some(Boolean)).map((row) => Array.from(row).join("\t")).join("\n");
    draw();
    area.dispatchEvent(new Event("change", { bubbles: true }));
  });
  area.addEventListener("change", draw);
  draw();
}

function showForSource() {
  const source = document.getElementById("id_source")?.value;
  for (const input of document.querySelectorAll(".field [data-for]")) {
    input.closest(".field").hidden = !input.dataset.for.split(" ").includes(source);
  }
}

document.querySelectorAll("textarea[data-grid]").forEach(asGrid);
document.getElementById("id_source")?.addEventListener("change", showForSource);
document.getElementById("id_upload")?.addEventListener("change", (event) => {
  event.stopPropagation();
  event.target.form.requestSubmit();
});
// Enter would press the form's first button, which is Run.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || event.target.id !== "saved_as") return;
  event.preventDefault();
  event.target.nextElementSibling.click();
});
// An analysis that has been run is run again in the other language, since a reload would empty it.
document.getElementById("language")?.addEventListener("submit", async (event) => {
  const study = document.querySelector("#study[hx-post]");
  if (!study) return;
  event.preventDefault();
  await fetch(event.target.action, { method: "POST", body: new FormData(event.target, event.submitter), redirect: "manual" });
  study.requestSubmit();
});
// Pressing a button also ends an edit, and one answer is enough.
let sentAt = 0;
document.addEventListener("submit", () => (sentAt = Date.now()));
document.addEventListener("htmx:beforeRequest", (event) => Date.now() - sentAt < 1000 && event.preventDefault());
showForSource();
