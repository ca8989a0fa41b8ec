"use strict";

const PRINT_WIDTH = 685; // An A4 page inside its margins, in CSS pixels.
const PAGE_OF_RECORDS = 500;

// A report file holds Plotly. The web app names it, so that only pages with a chart fetch it.
const plotlySource = document.currentScript.dataset.plotly;
let plotly;

function loadPlotly() {
  plotly ??= new Promise((loaded) => {
    if (!plotlySource) return loaded();
    document.head.append(Object.assign(document.createElement("script"), { src: plotlySource, onload: loaded }));
  });
  return plotly;
}

async function draw(chart) {
  if (chart.dataset.drawn || chart.closest("details:not([open])")) return;
  chart.dataset.drawn = "yes";
  await loadPlotly();
  const figure = JSON.parse(chart.nextElementSibling.textContent);
  figure.layout.font.family = getComputedStyle(document.body).fontFamily;
  Plotly.newPlot(chart, figure.data, figure.layout, { displayModeBar: false, responsive: true });
}

function drawAll(root) {
  root.querySelectorAll(".chart").forEach(draw);
}

function revealTarget() {
  const target = document.getElementById(location.hash.slice(1));
  if (target instanceof HTMLDetailsElement) target.open = true;
}

function addRow(parent, tag, cells) {
  const row = parent.appendChild(document.createElement("tr"));
  for (const [text, isFigure] of cells) {
    const cell = row.appendChild(document.createElement(tag));
    cell.textContent = text;
    if (isFigure) cell.className = "figure";
  }
}

let recordSets;

function showRecords(name, key, value) {
  recordSets ??= JSON.parse(document.getElementById("record-sets").textContent);
  const dialog = document.getElementById("records");
  const set = recordSets[name];
  const by = set.columns.find((column) => column.key === key);
  const code = by ? by.values.findIndex((other) => String(other) === value) + 1 : 0;
  const all = [...(set.columns[0]?.codes.keys() ?? [])];
  const rows = key === null ? all : all.filter((row) => code > 0 && by.codes[row] === code);
  const columns = set.columns.filter((column) => !column.hidden);
  const isFigure = (column) => typeof column.values[0] === "number";
  const text = (column, row) => {
    const found = column.values[column.codes[row] - 1] ?? "";
    if (typeof found === "boolean") return found ? dialog.dataset.yes : dialog.dataset.no;
    return column.key === "row" ? found : found.toLocaleString("en");
  };
  const [head, body, rest] = ["thead", "tbody", ".rest"].map((part) => dialog.querySelector(part));
  const subject = by && typeof by.values[0] === "string" ? `: ${value}` : "";
  dialog.querySelector("h2").textContent = `${set.name}${subject} (${rows.length.toLocaleString("en")})`;
  dialog.querySelector(".caption").textContent = set.cut;
  head.replaceChildren();
  body.replaceChildren();
  addRow(head, "th", columns.map((column) => [column.header, isFigure(column)]));
  rest.onclick = () => {
    for (const row of rows.splice(0, PAGE_OF_RECORDS)) {
      addRow(body, "td", columns.map((column) => [text(column, row), isFigure(column)]));
    }
    rest.hidden = rows.length === 0;
  };
  rest.onclick();
  dialog.showModal();
}

document.addEventListener("toggle", (event) => drawAll(event.target), true);
document.addEventListener("click", (event) => {
  const lookup = event.target.dataset?.lookup;
  if (lookup) showRecords(...JSON.parse(lookup));
});
document.addEventListener("htmx:afterSettle", () => drawAll(document));
addEventListener("hashchange", revealTarget);
addEventListener("beforeprint", () => {
  for (const chart of document.querySelectorAll(".chart[data-drawn]")) {
    const alone = chart.parentElement.matches(":last-child:nth-child(odd)");
    const drawnWidth = chart.querySelector("svg").width.baseVal.value;
    chart.style.setProperty("--print-zoom", (alone ? PRINT_WIDTH : (PRINT_WIDTH - 28) / 2) / drawnWidth);
  }
});
revealTarget();
drawAll(document);
