// What is said above a form about its draft.

export function differences(rows) {
  const table = element("table", "differences");
  const addRow = (section, tags, texts) =>
    section.insertRow().append(...texts.map((text, at) => element(tags[at], "", text || "Blank")));
  addRow(table.createTHead(), ["th", "th", "th"], ["Field", "Saved now", "Yours"]);
  const body = table.createTBody();
  for (const [label, theirs, own] of rows) {
    if (theirs !== own) addRow(body, ["th", "td", "td"], [label, theirs, own]);
  }
  return body.rows.length ? table : "";
}

export function when(draft) {
  const time = new Date(draft.time);
  const month = time.toLocaleString("en-US", { month: "short" });
  const clock = time.toLocaleString("en-AU", { timeStyle: "short" });
  return `${time.getDate()} ${month} ${time.getFullYear()} at ${clock}`;
}

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

// It takes the place of the last notice `about` the same thing.
export function notify(form, message, actions, detail = "", about = "draft") {
  if (form.previousElementSibling?.dataset.about === about) form.previousElementSibling.remove();
  const layout = "d-flex flex-wrap align-items-center gap-2 d-print-none";
  const notice = element("div", `draft-notice alert alert-info ${layout}`);
  notice.dataset.about = about;
  notice.setAttribute("role", "status");
  notice.append(element("span", "me-auto", message), detail);
  for (const [label, action] of Object.entries(actions)) {
    const button = element("button", "btn btn-outline-dark", label);
    button.type = "button";
    button.addEventListener("click", () => {
      notice.remove();
      action();
    });
    notice.append(button);
  }
  // Not `form.before`: a field of that name would stand in its place.
  form.insertAdjacentElement("beforebegin", notice);
}
