// Holds what was typed into fields that a form[data-draft-partial] cannot show just now, apart
// from its draft, so that neither typing nor saving writes over it.

import { fieldsOf, fillAsTyped, same, sideBySide, valuesOf } from "./fields.js";
import { differences, notify, when } from "./notices.js";
import { forget, keyOf, newId, read, write } from "./storage.js";

const asideKey = (form) => `${keyOf(form)}:aside`;
const only = (values, isWanted) => Object.fromEntries(Object.entries(values).filter(([name]) => isWanted(name)));

// Returns the rest of the draft.
export function setAside(form, draft) {
  if (!draft || !("draftPartial" in form.dataset)) return draft;
  const shown = valuesOf(form);
  const absent = only(draft.values, (name) => !(name in shown) && !same(draft.values[name], draft.base[name]));
  if (Object.keys(absent).length) {
    const values = { ...read(asideKey(form))?.values, ...absent };
    write(asideKey(form), { id: newId(), time: draft.time, base: {}, values });
  }
  const isShown = (name) => name in shown;
  return { ...draft, base: only(draft.base, isShown), values: only(draft.values, isShown) };
}

// Never filled in unasked: the fields may now be about other parts. Nor is a tick offered again.
export function offerWhatWasSetAside(form) {
  const aside = read(asideKey(form));
  if (!aside || "draftPartial" in form.dataset) return;
  const names = fieldsOf(form).filter((field) => field.type !== "checkbox").map((field) => field.name);
  const values = only(aside.values, (name) => names.includes(name));
  const rows = sideBySide(form, values, Object.keys(values));
  const drop = () => forget(asideKey(form));
  if (!rows.length) return;
  const actions = {
    "Use these readings": () => {
      fillAsTyped(form, values);
      drop();
    },
    "Discard these readings": drop,
  };
  const message = `You took these readings on ${when(aside)}, before the layout changed.`;
  notify(form, message, actions, differences(rows), "aside");
}
