// Building elements. Strings always become text nodes, so nothing from the air is ever parsed as markup.

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter((child) => child != null && child !== false);

/** `element("td.bad", { title: "…" }, "text")`: a tag with classes, its properties, and its children. */
export function element(selector, properties, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  const { style, ...others } = properties ?? {};
  node.classList.add(...classes.filter(Boolean));
  Object.assign(node, others);
  Object.assign(node.style, style);
  node.append(...present(children));
  return node;
}

export function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...present(children));
  return node;
}

/** Set a node's children, keeping those that are unchanged so that focus and selected text survive. */
export function fill(node, ...children) {
  const wanted = present(children).map((child) => (child instanceof Node ? child : new Text(child)));
  wanted.forEach((child, index) => {
    const old = node.childNodes[index];
    if (!old) node.append(child);
    else if (!old.isEqualNode(child)) old.replaceWith(child);
  });
  while (node.childNodes.length > wanted.length) node.lastChild.remove();
}

export const note = (...text) => element("p.note", null, text);
export const heading = (text) => element("h2", null, text);
export const dot = (colour) => element("i.dot", { style: { background: colour } });
export const badge = (text, colour) => element("span.badge", { style: { color: colour } }, text);

/** A list of `[name, value]`, less those with no value. */
export function facts(pairs) {
  const known = pairs.filter(([, value]) => value != null && value !== "");
  return element(
    "dl",
    null,
    known.map(([name, value]) => [element("dt", null, name), element("dd", null, value)]),
  );
}
