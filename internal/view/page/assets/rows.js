// The rows of the timeline: a tree that folds, whose branches are made when first opened.

/**
 * @typedef {object} Row
 * @property {string} name
 * @property {string} path
 * @property {number} depth
 * @property {Instance} instance that it is, or belongs to
 * @property {Member} [member] absent from the row of an instance, which shows its state
 * @property {number} signal -1 for none
 * @property {boolean} [isOpen] absent from a row that cannot have others below it
 * @property {number} [first] the signal of an array's first element
 * @property {Row[]} [below]
 */

/** The tree starts open as far as it stays within this many rows. */
const ROWS_AT_START = 150;

/**
 * @param {Instance} instance
 * @param {number} depth
 * @returns {Row}
 */
function instanceRow(instance, depth) {
  return { name: instance.name, path: instance.path, depth, instance, signal: instance.state, isOpen: false };
}

/**
 * @param {Row} row
 * @returns {Row[]}
 */
function rowsBelow(row) {
  if (row.isOpen === undefined) return [];
  if (row.below) return row.below;
  const { instance, member, first = 0 } = row;
  const depth = row.depth + 1;
  if (member) {
    return (row.below = Array.from({ length: member.size ?? 0 }, (_, i) => (
      { name: `${row.name}[${i}]`, path: `${row.path}[${i}]`, depth, instance, member, signal: first + i }
    )));
  }
  let next = instance.state + 1;
  const members = instance.kind.members.map((member, i) => {
    /** @type {Row} */
    const below = { name: member.name, path: `${row.path}.${member.name}`, depth, instance, member, signal: instance.nets[i] };
    if (member.role === "var") {
      Object.assign(below, member.size ? { signal: -1, first: next, isOpen: false } : { signal: next });
      next += member.size ?? 1;
    }
    return below;
  });
  return (row.below = members.concat(instance.children.map((child) => instanceRow(child, depth))));
}

/**
 * Returns the root. It opens whole levels, so that like instances look alike.
 * @param {Instance} top
 */
function rowTree(top) {
  const root = instanceRow(top, 0);
  for (let level = [root], count = 1; level.length > 0; ) {
    for (const { instance } of level) count += instance.kind.members.length + instance.children.length;
    if (count > ROWS_AT_START && level[0] !== root) break;
    for (const row of level) row.isOpen = true;
    level = level.flatMap(rowsBelow).filter((row) => !row.member);
  }
  return root;
}

/**
 * Lists the rows that are unfolded, or else all whose paths have each word of the filter.
 * @param {Row} root
 * @param {string} filter
 */
function listRows(root, filter) {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  /** @type {Row[]} */
  const rows = [];
  /** @param {Row} row */
  const visit = (row) => {
    if (words.every((word) => row.path.toLowerCase().includes(word))) rows.push(row);
    if (row.isOpen || words.length > 0) rowsBelow(row).forEach(visit);
  };
  visit(root);
  return rows;
}

/**
 * Spells a value of a row. In hex, a negative number is its two's complement.
 * @param {Row} row
 * @param {string | undefined} value
 * @param {boolean} isHex
 */
function valueText({ member }, value, isHex) {
  value ??= member?.init;
  if (value === undefined || member?.type === "event") return "";
  if (!isHex || !member?.bits) return value;
  return `0x${BigInt.asUintN(member.bits, BigInt(value)).toString(16).toUpperCase().padStart(Math.ceil(member.bits / 4), "0")}`;
}

/**
 * Makes the element of a row: its name, and its value at the cursor.
 * @param {Row} row
 * @param {{value: string, isNew: boolean, isFlat: boolean}} look
 */
function rowElement(row, { value, isNew, isFlat }) {
  const { member, instance } = row;
  const element = document.createElement("div");
  const label = element.appendChild(document.createElement("div"));
  /** @type {(className: string, textContent: string) => void} */
  const add = (className, textContent) => void label.append(Object.assign(document.createElement("span"), { className, textContent }));
  const folds = row.isOpen !== undefined && !isFlat;
  add("role", folds ? (row.isOpen ? "▾" : "▸") : (member?.role ?? ""));
  add("name", isFlat ? row.path : row.name);
  add(isNew ? "value now" : "value", value || (isNew ? "●" : ""));
  label.style.paddingLeft = `${isFlat ? 0 : Math.min(row.depth, 8) * 12 + 2}px`;
  label.title = `${row.path}: ${member?.type ?? instance.kind.name}\n${member?.description ?? ""}`.trim();
  element.className = member ? "row" : "row instance";
  element.setAttribute("role", "treeitem");
  element.setAttribute("aria-level", String(isFlat ? 1 : row.depth + 1));
  if (folds) element.setAttribute("aria-expanded", String(row.isOpen));
  return element;
}
