// The camera, the list of shots and the thumbnails. Each file goes to the outbox as it is chosen.

import { ask, button, element, isKeptPage, thisJob, user } from "./page.js";
import { changed, outbox, send, standing, tryAgain } from "./sending.js";
import * as store from "./store.js";

// Those being written to the outbox just now.
const adding = new Set();
export const allAdded = () => Promise.allSettled(adding);
export const isAdding = () => adding.size > 0;

// A save must find it in the outbox. The last read ends after the page's own, which `changed` began.
function whileAdding(writing) {
  const added = writing.then(() => store.entriesOf(user).catch(() => null)).finally(() => adding.delete(added));
  adding.add(added);
}

function thumbnail(file) {
  const sheet = element("span", { className: "sheet sheet-words" }, file?.name.split(".").at(-1) ?? "Sent");
  if (!file?.type.startsWith("image/")) return sheet;
  // Few browsers can show HEIC.
  const image = element("img", { src: URL.createObjectURL(file), alt: "", onerror: () => image.replaceWith(sheet) });
  return image;
}

function removeButton(name, remove) {
  const made = button("Remove", "link btn-sm", async () => {
    if (await ask(`Remove “${name}”?`, { goOn: "Remove", stay: "Keep it" })) whileAdding(Promise.resolve(remove()));
  });
  made.ariaLabel = `Remove ${name}`;
  return made;
}

const tileFor = (file, name) =>
  element("li", {}, thumbnail(file), element("span", { className: "file-name" }, name));

async function queue(entry, files) {
  await store.add({ user, job: thisJob(), path: `/jobs/${thisJob()}/files/`, ...entry }, files);
  changed();
  send();
}

// For a job that exists, here or on the server.
async function sendAsChosen(area, entries) {
  const [list, kind] = [area.querySelector(".evidence"), area.dataset.photos];
  const tiles = new Map();

  function markShots() {
    const taken = [...list.children].map((tile) => tile.dataset.caption);
    for (const shot of area.querySelectorAll(".shot")) {
      const isTaken = taken.includes(shot.dataset.shot);
      shot.classList.toggle("is-taken", isTaken);
      shot.ariaLabel = isTaken ? `${shot.dataset.shot}: taken` : null;
    }
  }

  async function remove(tile, name, id) {
    const entry = (await store.entriesOf(user)).find((one) => one.id === id && store.isUnsent(one));
    const evidence = tile.dataset.evidence;
    if (entry) await store.discard([entry]);
    if (evidence) await queue({ kind: "removal", title: `Remove ${name}`, evidence, fields: [["remove", evidence]] });
    // It may have arrived unannounced. The list from the server will then show it again.
    else tile.dataset.unwanted = "";
    tile.remove();
    markShots();
    changed();
  }

  function addTile(entry, file) {
    const tile = tileFor(file, entry.title);
    tile.dataset.caption = entry.caption;
    tile.append(element("div", { className: "sending" }), removeButton(entry.title, () => remove(tile, entry.title, entry.id)));
    tiles.set(entry.id, tile);
    list.append(tile);
    markShots();
  }

  function showStanding(entry) {
    const tile = tiles.get(entry.id);
    if (!tile) return;
    const line = tile.querySelector(".sending");
    if (entry.state === "sent") {
      tile.dataset.evidence = /\d+/.exec(entry.next)[0];
      line.replaceChildren("Sent");
      if ("unwanted" in tile.dataset) return tiles.delete(entry.id) && remove(tile, entry.title);
      const twin = list.querySelector(`[data-evidence="${tile.dataset.evidence}"]`);
      if (twin !== tile) tile.remove();
    } else if (entry.id === standing.sendingId) {
      line.replaceChildren(element("progress", { ariaLabel: `Sending ${entry.title}` }));
    } else if (entry.state === "stuck") {
      line.replaceChildren(element("span", { className: "text-danger" }, entry.reason), retry(entry));
    } else {
      line.replaceChildren("Not sent yet", (standing.trouble && navigator.onLine && retry(entry)) || "");
    }
  }
  const retry = (entry) => button("Try again", "link btn-sm", () => tryAgain([entry]));

  const removed = entries.filter((entry) => entry.kind === "removal").map((entry) => entry.evidence);
  for (const tile of [...list.children]) {
    const name = tile.querySelector(".file-name").textContent;
    tile.querySelector("label").replaceWith(removeButton(name, () => remove(tile, name)));
    if (removed.includes(tile.dataset.evidence)) tile.remove();
  }
  for (const entry of entries.filter((one) => one.evidenceKind === kind)) {
    if (!store.isUnsent(entry) && (!isKeptPage || removed.includes(/\d+/.exec(entry.next)[0]))) continue;
    const [file] = await store.filesOf(entry);
    addTile(entry, file && store.asFile(file));
    showStanding(entry);
  }
  markShots();

  outbox.addEventListener("change", async () => (await store.entriesOf(user)).forEach(showStanding));
  outbox.addEventListener("sent", ({ detail }) => showStanding({ ...detail, state: "sent" }));
  outbox.addEventListener("progress", ({ detail }) => {
    tiles.get(detail.id)?.querySelector("progress")?.setAttribute("value", detail.share);
  });

  return async (files, caption) => {
    for (const file of files) {
      const fields = [["kind", kind], ["caption", caption]];
      const entry = { id: store.newId(), kind: "file", evidenceKind: kind, title: caption || file.name, caption, fields };
      entry.isPhoto = file.type.startsWith("image/");
      try {
        const stored = await store.asStored("file", file);
        addTile(entry, file);
        await queue(entry, [stored]);
      } catch {
        tiles.get(entry.id)?.remove();
        markShots();
        ask(`${file.name} was not kept: the phone may be full. Make room, then choose it again.`, { stay: "Close" });
      }
    }
  };
}

// On New job there is nowhere to send them yet, so they gather in the form.
function gatherInForm(area, field) {
  let held = [...field.files];
  function show() {
    const chosen = new DataTransfer();
    for (const file of held) chosen.items.add(file);
    field.files = chosen.files;
    const tiles = held.map((file) => {
      const tile = tileFor(file, file.name);
      tile.append(removeButton(file.name, () => show((held = held.filter((one) => one !== file)))));
      return tile;
    });
    area.querySelector(".evidence").replaceChildren(...tiles);
  }
  show();
  return async (files) => show(held.push(...files));
}

// The checklist's count is the server's, from when it drew the page.
function countInChecklist(entries) {
  const line = [...document.querySelectorAll(".support li")].find((each) => each.textContent.startsWith("Photos on file:"));
  if (!line) return;
  const isOfTheWork = (entry) => entry.isPhoto && entry.job === thisJob() && ["work", "inspection"].includes(entry.evidenceKind);
  let onFile = Number(/\d+/.exec(line.textContent) ?? 0);
  if (isKeptPage) onFile += entries.filter((entry) => isOfTheWork(entry) && !store.isUnsent(entry)).length;
  function show(held) {
    const waiting = held.filter(isOfTheWork).filter(store.isUnsent).length;
    const said = [(onFile || !waiting) && `Photos on file: ${onFile || "none"}.`, waiting && `Photos on this phone, not sent: ${waiting}.`];
    line.textContent = said.filter(Boolean).join(" ");
  }
  show(entries);
  outbox.addEventListener("sent", ({ detail }) => (onFile += isOfTheWork(detail) ? 1 : 0));
  outbox.addEventListener("change", async () => show(await store.entriesOf(user)));
}

export async function offerPhotos(entries) {
  countInChecklist(entries);
  for (const area of document.querySelectorAll("[data-photos]")) {
    const field = area.querySelector("input[type=file]");
    const take = thisJob() ? await sendAsChosen(area, entries) : gatherInForm(area, field);
    const camera = element("input", { type: "file", accept: "image/*", hidden: true });
    camera.setAttribute("capture", "environment");
    let caption = "";
    const onChosen = (input) => {
      const files = [...input.files];
      input.value = "";
      whileAdding(take(files, input === camera ? caption : ""));
    };
    for (const input of [field, camera]) input.addEventListener("change", () => onChosen(input));
    if (thisJob() && field.files.length) onChosen(field);
    for (const shot of area.querySelectorAll("[data-shot]")) {
      shot.addEventListener("click", () => {
        caption = shot.dataset.shot;
        camera.click();
      });
    }
    area.querySelector("[data-choose]").addEventListener("click", () => field.click());
    field.hidden = true;
    area.append(camera);
    area.querySelector(".photo-buttons").hidden = false;
  }
  // A preview is not kept on the phone.
  for (const image of document.querySelectorAll(".evidence a > img")) {
    image.onerror = () => image.parentElement.replaceWith(element("span", { className: "sheet sheet-words" }, "Sent"));
    if (image.complete && !image.naturalWidth) image.onerror();
  }
}
