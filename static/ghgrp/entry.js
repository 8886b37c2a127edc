// The report's forms: live results, more rows, fill down, and paste from a spreadsheet.
// No rule lives here. The server draws the form again for what is typed, and the live parts are copied over.

const form = document.querySelector("form[data-entry]");
const editable = Boolean(form.querySelector(".actions button"));
const PAUSE = 350; // milliseconds of no typing
let timer;
let latest = 0;
let pressing = false;
let pending;

async function refresh() {
  const mine = ++latest;
  const data = new URLSearchParams(new FormData(form));
  data.set("action", "preview");
  try {
    const response = await fetch(form.getAttribute("action"), { method: "POST", body: data, redirect: "manual" });
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
    if (mine === latest) pending = fresh;
    // Moving things about between the press and the release of a click would make it miss.
    if (!pressing) show();
  } catch {
    // Offline: the typed values stay, and saving will say what is wrong.
  } finally {
    if (mine === latest && !timer) form.removeAttribute("aria-busy");
  }
}

function show() {
  for (const source of pending?.querySelectorAll("[data-live]") ?? []) {
    const target = document.getElementById(source.id);
    if (!target) continue;
    target.hidden = source.hidden;
    if (source.dataset.live === "html" && target.innerHTML !== source.innerHTML) {
      target.innerHTML = source.innerHTML;
    } else if (source.dataset.live === "options" && values(source) !== values(target)) {
      const chosen = target.value;
      target.innerHTML = source.innerHTML;
      target.value = chosen;
    }
  }
  for (const source of pending?.querySelectorAll("[data-entry] :is(.form-control, .form-select)") ?? []) {
    const target = document.getElementById(source.id);
    target?.classList.toggle("is-invalid", source.classList.contains("is-invalid"));
    target?.setAttribute("aria-invalid", source.classList.contains("is-invalid"));
  }
  pending = undefined;
}

const values = (select) => [...select.options].map((option) => option.value).join();

function schedule(delay = PAUSE) {
  clearTimeout(timer);
  latest++;
  form.setAttribute("aria-busy", "true");
  timer = setTimeout(() => {
    timer = undefined;
    refresh();
  }, delay);
}

function changed(control) {
  control.dispatchEvent(new Event("change", { bubbles: true }));
}

// Copies the last row, blank, under a new number and key.
function addRow(set) {
  const spare = set.querySelector("[data-spare][hidden]");
  if (spare) {
    spare.hidden = false;
    return spare;
  }
  const rows = set.querySelectorAll("[data-row]");
  const last = rows[rows.length - 1];
  const key = [...crypto.getRandomValues(new Uint8Array(6))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const row = last.cloneNode(true);
  const number = (text) => text.replace(/\d+$/, rows.length + 1);
  row.querySelector("[name$='-remove']")?.closest("label").remove();
  for (const element of [row, ...row.querySelectorAll("*")]) {
    for (const attribute of element.attributes) attribute.value = attribute.value.replaceAll(last.dataset.row, key);
    if (element.name) element.name = element.name.replace(`-${rows.length - 1}-`, `-${rows.length}-`);
    if (element.ariaLabel) element.ariaLabel = number(element.ariaLabel);
    if (element.matches("legend")) element.textContent = number(element.textContent);
    if (element.matches(".hint, .note-danger, .note-warning")) element.remove();
    if (element.type === "checkbox") element.checked = false;
    else if (element.name && element.type !== "hidden") element.value = "";
  }
  last.after(row);
  return row;
}

const controlIn = (cell) => cell?.querySelector("[name]:not([type=hidden], [name$='-remove'])");

function put(control, text) {
  const wanted = text.trim().toLowerCase();
  if (control.type === "checkbox") {
    control.checked = ["y", "yes", "true", "1", "x"].includes(wanted);
  } else if (control.options) {
    const known = [...control.options].find((option) => [option.value, option.text].some((name) => name.toLowerCase() === wanted));
    // A value that is not on the list goes in too, for the server to name the nearest one.
    (known ?? control.appendChild(new Option(text, text))).selected = true;
  } else {
    control.value = text.trim();
  }
}

// Copies each value down into the blank cells below it.
function fillDown(heading) {
  let above = "";
  for (const row of heading.closest("table").tBodies[0].rows) {
    const control = controlIn(row.cells[heading.cellIndex]);
    control.value ||= above;
    above = control.value;
  }
  changed(heading);
}

function paste(event) {
  const start = event.target.closest?.(".grid td");
  const lines = event.clipboardData.getData("text").replace(/(\r\n|\r|\n)$/, "").split(/\r\n|\r|\n/);
  if (lines.length === 1 && !lines[0].includes("\t")) return;
  if (!start) {
    // The browser would join the cells with spaces, and "120 130" reads as one number.
    if (event.target.inputMode === "decimal" && lines.join("\t").split("\t").filter((cell) => cell.trim()).length > 1) {
      event.preventDefault();
      alert("Several cells were copied, and this field takes one number. Copy one cell at a time.");
    }
    return;
  }
  event.preventDefault();
  const set = start.closest("[data-rows]");
  const free = start.closest("tbody").rows.length - start.parentElement.sectionRowIndex;
  const grows = Boolean(set.querySelector("[data-add-row]"));
  const columns = [...start.parentElement.cells].slice(start.cellIndex).filter((cell) => !cell.hidden && controlIn(cell));
  const width = Math.max(...lines.map((line) => line.replace(/\t+$/, "").split("\t").length));
  if ((!grows && lines.length > free) || width > columns.length) {
    alert(`The copied block has ${lines.length} rows and ${width} columns, which does not fit from this cell. Copy the figures without headings.`);
    return;
  }
  let row = start.parentElement;
  for (const line of lines) {
    row ??= addRow(set);
    line.split("\t").slice(0, width).forEach((text, index) => put(controlIn(row.cells[columns[index].cellIndex]), text));
    row = row.nextElementSibling;
  }
  changed(start);
}

if (editable) {
  form.addEventListener("input", (event) => event.target.inputMode === "decimal" && schedule());
  form.addEventListener("change", () => schedule(0));
  form.addEventListener("paste", paste);
  addEventListener("pointerdown", (event) => (pressing = !event.target.matches("select")));
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, () => {
      pressing = false;
      setTimeout(show);
    });
  }
  for (const button of form.querySelectorAll("[data-add-row], [data-fill-down]")) button.hidden = false;
  for (const card of form.querySelectorAll("[data-spare]")) card.hidden = true;
  form.addEventListener("click", ({ target }) => {
    if (target.matches("[data-fill-down]")) fillDown(target.closest("th"));
    if (target.matches("[data-add-row]")) controlIn(addRow(target.closest("[data-rows]"))).focus();
  });
}
