// Users' names reach the page only through these, and so only as text.

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter((child) => child !== null && child !== undefined));
  return made;
}

/** Leaves a node alone if nothing changed, which keeps selections and spares screen readers. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function setChildren(node, children) {
  const same = node.children.length === children.length && children.every((child, i) => child.isEqualNode(node.children[i]));
  if (!same) node.replaceChildren(...children);
}

/** Columns whose heading starts with a space hold words, and are set to the left. */
export function table(headings, rows) {
  const cell = (tag, column, content) => element(tag, headings[column].startsWith(" ") ? "text" : "", content);
  const head = element("tr", "", ...headings.map((heading, column) => cell("th", column, heading.trim())));
  const body = rows.map((row) => element("tr", "", ...row.map((content, column) => cell(column === 0 ? "th" : "td", column, content))));
  return element("table", "", element("thead", "", head), element("tbody", "", ...body));
}

/** A button that opens the dialog for an act. */
export function actButton(label, act) {
  const button = element("button", "", label);
  button.dataset.act = JSON.stringify(act);
  return button;
}

export function plural(count, noun) {
  return `${Charts.number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function duration(seconds) {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${Charts.number(seconds / 3600, 1)} h`;
}

/** Powers and energies, to about three figures. */
export function amount(value) {
  return Charts.number(value, Math.abs(value) < 100 ? 1 : 0);
}
