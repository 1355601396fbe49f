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
