// A table that sorts by any column, and whose rows select what they describe.

import { element, fill } from "./dom.js";
import { DASH } from "./format.js";
import { isSelected, update } from "./state.js";

function compare(a, b, direction) {
  if (a == null || b == null) return (a == null) - (b == null); // the unknown go last either way
  return direction * (typeof a === "string" ? a.localeCompare(b) : a - b);
}

export class Table {
  #items = [];
  #rows = new Map();
  #direction = 1;

  /** A column has a `title`, a `key(item)` to sort by and a `cell(item)` to show. */
  constructor(node, type, columns, isFaded = () => false) {
    Object.assign(this, { type, columns, isFaded, sorted: columns[0] });
    this.headers = columns.map((column) =>
      element(
        "th",
        { title: column.hint ?? "", className: column.className ?? "" },
        element("button", { onclick: () => this.#sort(column) }, column.title),
      ),
    );
    this.body = element("tbody");
    this.node = node;
    node.append(element("thead", null, element("tr", null, this.headers)), this.body);
  }

  show(items) {
    const { key } = this.sorted;
    this.#items = [...items].sort(
      (a, b) => compare(key(a), key(b), this.#direction) || compare(a.id, b.id, 1),
    );
    this.#rows = new Map(this.#items.map((item) => [item.id, this.#row(item)]));
    this.node.hidden = !items.length;

    // Rows stay the same elements, so that an update takes away neither the focus nor a click.
    const rows = [...this.#rows.values()];
    rows.forEach((row, index) => {
      if (this.body.children[index] !== row) this.body.insertBefore(row, this.body.children[index] ?? null);
    });
    while (this.body.children.length > rows.length) this.body.lastChild.remove();

    const order = this.#direction > 0 ? "ascending" : "descending";
    this.headers.forEach(
      (header, index) => (header.ariaSort = this.columns[index] === this.sorted ? order : null),
    );
  }

  #sort(column) {
    this.#direction = column === this.sorted ? -this.#direction : 1;
    this.sorted = column;
    this.show(this.#items);
  }

  #row(item) {
    const row = this.#rows.get(item.id) ?? this.#newRow(item.id);
    row.classList.toggle("selected", isSelected(this.type, item.id));
    row.classList.toggle("faded", this.isFaded(item));
    this.columns.forEach(({ cell }, index) => fill(row.cells[index], cell(item) ?? DASH));
    return row;
  }

  #newRow(id) {
    const select = () => update({ selected: { type: this.type, id, reveal: true } });
    const onkeydown = ({ key }) => key === "Enter" && select();
    return element(
      "tr",
      { tabIndex: 0, onclick: select, onkeydown },
      this.columns.map(({ className = "" }) => element("td", { className })),
    );
  }
}
