// Reads and fills a form's fields, and says what they hold in the words of the page.

const NEVER = new Set(["password", "file", "submit", "button", "reset", "image"]);
const SECRET = /password|one-time-code/;

export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
export const isTick = (field) => field.type === "checkbox" || field.type === "radio";
export const wasTypedEarly = (field) => window.tailshaftOpening?.wasTyped(field);

export function fieldsOf(form) {
  return [...form.elements].filter(
    (field) =>
      field.name &&
      field.matches("input, select, textarea") &&
      !NEVER.has(field.type) &&
      !SECRET.test(field.getAttribute("autocomplete") || "") &&
      !field.closest("[data-draft-skip]") &&
      (field.type !== "hidden" || "draftKeep" in field.dataset),
  );
}

function typedIn(field) {
  if (field.options) return [...field.selectedOptions].map((option) => option.value);
  return isTick(field) && !field.checked ? [] : [field.value];
}

// What the server sent, whatever the browser has filled in since.
export function servedIn(field) {
  if (isTick(field)) return field.defaultChecked ? [field.value] : [];
  if (!field.options) return [field.defaultValue];
  const options = [...field.options];
  const chosen = options.filter((option) => option.defaultSelected);
  const shown = chosen.length || field.multiple ? chosen : options.slice(0, 1);
  return shown.map((option) => option.value);
}

// Each field's name with the list of its values.
export function valuesOf(form, valuesIn = typedIn) {
  const values = {};
  for (const field of fieldsOf(form)) (values[field.name] ??= []).push(...valuesIn(field));
  return values;
}

// Returns the fields that changed.
export function fill(form, values) {
  const remaining = structuredClone(values);
  return fieldsOf(form).filter((field) => {
    const wanted = remaining[field.name];
    if (!wanted || wasTypedEarly(field)) return false;
    const before = typedIn(field);
    if (isTick(field)) field.checked = wanted.includes(field.value);
    else if (!field.options) field.value = wanted.shift() ?? "";
    else for (const option of field.options) option.selected = wanted.includes(option.value);
    return !same(before, typedIn(field));
  });
}

// So that the page's other scripts follow.
export function fillAsTyped(form, values) {
  for (const field of fill(form, values)) {
    field.closest("details")?.setAttribute("open", "");
    field.dispatchEvent(new Event("input", { bubbles: true }));
    field.dispatchEvent(new Event("change", { bubbles: true }));
  }
}

// As [name, values]: whatever has been changed since the server drew the form.
export function editsIn(form) {
  const served = valuesOf(form, servedIn);
  return Object.entries(valuesOf(form)).filter(([name, values]) => !same(values, served[name]));
}

const tidy = (text) => text?.replace("*", "").trim().replace(/\s+/g, " ");

// A field's label and values, in the words of the page.
export function inWords(form, name, values = []) {
  const fields = fieldsOf(form).filter((field) => field.name === name);
  const [first] = fields;
  const isGroup = first && isTick(first) && (first.type === "radio" || fields.length > 1);
  const label = isGroup ? first.closest("fieldset")?.querySelector("legend") : first?.labels?.[0];
  const wordsFor = (value) => {
    if (isGroup) return fields.find((field) => field.value === value)?.labels[0]?.textContent;
    if (first?.options) return [...first.options].find((option) => option.value === value)?.text;
    return first && isTick(first) ? "Ticked" : null;
  };
  const text = values.map((value) => tidy(wordsFor(value)) ?? value).join(", ");
  return [first?.ariaLabel ?? tidy(label?.textContent) ?? name, text];
}

export const namesShown = (form) => [...new Set(fieldsOf(form).filter((field) => field.type !== "hidden").map((field) => field.name))];

export function sideBySide(form, mine, names = namesShown(form)) {
  const served = valuesOf(form, servedIn);
  return names.map((name) => [...inWords(form, name, served[name]), inWords(form, name, mine[name])[1]]);
}
