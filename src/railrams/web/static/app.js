"use strict";

async function suggest(input) {
  if (!input.list) {
    const list = document.body.appendChild(document.createElement("datalist"));
    list.id = `names-${document.querySelectorAll("datalist").length}`;
    input.setAttribute("list", list.id);
  }
  const typed = input.value;
  const answer = await fetch(`${input.dataset.suggest}?q=${encodeURIComponent(typed)}`).catch(() => null);
  if (!answer?.ok || answer.redirected) return;
  const { names } = await answer.json().catch(() => ({ names: [] }));
  if (typed === input.value) input.list.replaceChildren(...names.map((name) => new Option(name)));
}

let waiting;
for (const kind of ["focusin", "input"]) {
  document.addEventListener(kind, ({ target }) => {
    if (!target.dataset?.suggest) return;
    clearTimeout(waiting);
    waiting = setTimeout(suggest, 150, target);
  });
}

document.addEventListener("click", ({ target }) => {
  if (target.matches(".opener")) target.ariaExpanded = String(target.ariaExpanded !== "true");
  if (target.matches("[data-print]")) print();
});

document.addEventListener("change", ({ target }) => {
  if (target.closest("[data-submit-on-change]")) target.form.requestSubmit();
});

for (const zone of document.querySelectorAll(".drop")) {
  zone.addEventListener("dragover", (event) => event.preventDefault());
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    const input = zone.querySelector("input");
    input.files = event.dataTransfer.files;
    input.form.requestSubmit();
  });
}

for (const form of document.querySelectorAll("form[data-unsaved]")) {
  form.addEventListener("input", () => (form.dataset.unsaved = "yes"));
  form.addEventListener("submit", () => (form.dataset.unsaved = ""));
  addEventListener("beforeunload", (event) => form.dataset.unsaved && event.preventDefault());
}

const reloading = document.querySelector("[data-reload]");
if (reloading) setTimeout(() => location.replace(location.href), Number(reloading.dataset.reload));
document.querySelector(".invalid :is(input, select, textarea)")?.focus();

// A box in a table's head ticks its rows, and mending a row's cell ticks that row.
document.addEventListener("input", ({ target }) => {
  const { tickAll, ticks } = target.dataset;
  if (tickAll) for (const box of target.form.querySelectorAll(`[name="${tickAll}"]`)) box.checked = target.checked;
  if (ticks) document.getElementById(ticks).checked = true;
});
