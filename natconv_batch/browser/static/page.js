// The server holds every setting and draws every part of the page. This only carries changes to it.

import { update } from "./update.js";

const notice = document.getElementById("notice");
const working = document.getElementById("working");
const STOPPED = "natconv has stopped. Start it again with natconv serve, and open the new address.";
let queue = Promise.resolve();
let waiting = 0;

// One request at a time, so that changes arrive in the order in which they were made.
function inTurn(work) {
  waiting += 1;
  document.body.ariaBusy = "true";
  queue = queue
    .then(() => {
      if (waiting === 1) notice.hidden = true;
      return work();
    })
    .catch((error) => {
      notice.querySelector("p").textContent = error.message;
      notice.hidden = false;
    })
    .finally(() => {
      waiting -= 1;
      if (!waiting) document.body.ariaBusy = "false";
    });
}

async function request(address, options) {
  const response = await fetch(address, options).catch(() => Promise.reject(new Error(STOPPED)));
  if (!response.ok) throw new Error(await response.text());
  return response;
}

const parsed = async (response) => new DOMParser().parseFromString(await response.text(), "text/html");

async function send(change) {
  const page = await parsed(await request("change", { method: "POST", body: JSON.stringify(change) }));
  const focused = document.activeElement;
  const section = focused.closest("section[id]")?.id;
  update(document.getElementById("app"), page.getElementById("app"));
  // A button that has answered its question is gone, and the keyboard must not start again from the top.
  if (section && (!focused.isConnected || focused.disabled)) focusOn(document.getElementById(section) ?? document.getElementById("totals"));
}

function valueOf(control) {
  if (control.type === "checkbox") return control.checked;
  const exact = control.selectedOptions?.[0]?.dataset.exact;
  return exact ? JSON.parse(exact) : control.value;
}

function submit(owner, after) {
  const change = JSON.parse(owner.dataset.change);
  const controls = [...owner.querySelectorAll("[name]")];
  for (const control of controls) change[control.name] = valueOf(control);
  inTurn(async () => {
    // Until now, the answer to an earlier change must not put back what the user has replaced.
    for (const control of controls) control.isUnsent &&= valueOf(control) !== change[control.name];
    await send(change);
    if (after) goTo(after);
  });
}

function open(files, onlyToJoin) {
  inTurn(async () => {
    const names = [];
    for (const file of files) {
      const most = Number(document.body.dataset.mostBytes);
      if (file.size > most) {
        throw new Error(`${file.name} is over the page's limit of ${most / 2 ** 20} MiB. Set the page up with a part of it, and give its site.toml to natconv audit.`);
      }
      const body = await file.arrayBuffer().catch(() => Promise.reject(new Error(`${file.name} cannot be read. Is it a folder?`)));
      const response = await request(`upload?name=${encodeURIComponent(file.name)}`, { method: "PUT", body });
      names.push(await response.text());
    }
    await send({ action: "open", names, only_to_join: onlyToJoin });
  });
}

function download(name) {
  inTurn(async () => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await (await request(`download/${name}`)).blob());
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

function showRow(number) {
  inTurn(async () => {
    working.replaceChildren(...(await parsed(await request(`row/${number}`))).body.childNodes);
    working.showModal();
    working.scrollTop = 0;
  });
}

function focusOn(element) {
  const control = element.querySelector("tr.unknown select") ?? element.querySelector("input, select, textarea, button, summary");
  if (!control) element.tabIndex = -1;
  (control ?? element).focus({ preventScroll: true });
}

function goTo(id) {
  const target = document.getElementById(id);
  if (!target) return;
  for (let panel = target.closest("details"); panel; panel = panel.parentElement.closest("details")) panel.open = true;
  const isWhole = target.matches("section, [role=region]");
  target.scrollIntoView({ block: isWhole ? "start" : "center" });
  focusOn(target);
  if (!isWhole) target.animate([{ backgroundColor: "#ffe9a8" }, {}], 2000);
}

document.addEventListener("input", ({ target }) => (target.isUnsent = true));

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") {
    if (target.files.length) open([...target.files], "onlyToJoin" in target.dataset);
    target.value = "";
    return;
  }
  const owner = target.closest("[data-change]");
  if (!owner || "onClick" in owner.dataset) return;
  // A unit says nothing until it has a value.
  if (target.dataset.needs && !owner.querySelector(`[name=${target.dataset.needs}]`).value.trim()) return;
  submit(owner);
});

document.addEventListener("click", (event) => {
  const { target } = event;
  const button = target.closest("button");
  const link = target.closest("a[href^='#']");
  const row = target.closest("[data-row]");
  if (link) {
    event.preventDefault();
    goTo(link.hash.slice(1));
  } else if (row) showRow(row.dataset.row);
  else if (target === working || button?.matches("[data-close]")) working.close();
  else if (button?.closest("#notice")) notice.hidden = true;
  else if (button?.dataset.download) download(button.dataset.download);
  else if (button) submit(button.closest("[data-change]"), button.dataset.then);
});

for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") open([...event.dataTransfer.files], false);
  });
}
