// Choosing from the organisation's parts list copies a part's text into its row.

import { designer, wasTypedIn } from "./form.js";

// The page holds each list once, however many rows offer it.
export function listParts() {
  for (const select of designer().querySelectorAll("select[data-part]")) {
    const list = designer().querySelector(`template[data-parts="${select.dataset.part}"]`);
    if (select.length === 1) select.append(list.content.cloneNode(true));
  }
}

export function fillFromPart(select) {
  const fill = select.selectedOptions[0].dataset.fill;
  for (const [key, text] of Object.entries(JSON.parse(fill ?? "{}"))) {
    const field = designer().elements[select.dataset.prefix + key];
    field.value = text;
    wasTypedIn(field);
  }
  return Boolean(fill);
}
