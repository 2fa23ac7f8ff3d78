// Builds elements. Strings only ever become text nodes, so data cannot become markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Child | Array<Child | Array<Child | Child[]>>} Content */
/** @typedef {Record<string, string | number | boolean | undefined>} Attributes */

/** @param {Content[]} content */
function flatten(content) {
  return /** @type {(Node | string)[]} */ (content.flat(3).filter(Boolean));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes | string} [attributes] A string gives the classes.
 * @param {Content[]} content
 */
export function h(tag, attributes = {}, ...content) {
  const element = document.createElement(tag);
  const named = typeof attributes === "string" ? { class: attributes } : attributes;
  for (const [name, value] of Object.entries(named)) {
    if (value === false || value === undefined) continue;
    element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...flatten(content));
  return element;
}

/** @param {string} tag @param {Record<string, string | number>} attributes @param {Content[]} content */
export function svg(tag, attributes, ...content) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...flatten(content));
  return element;
}

/** @param {Element} element @param {Content[]} content */
export function fill(element, ...content) {
  element.replaceChildren(...flatten(content));
}

/** @param {Attributes | string} attributes @param {Content} content @param {() => unknown} act */
export function button(attributes, content, act) {
  const element = h("button", attributes, content);
  element.type = "button";
  element.addEventListener("click", act);
  return element;
}

/** @param {Attributes | string} attributes @param {() => unknown} submit @param {Content[]} content */
export function form(attributes, submit, ...content) {
  const element = h("form", attributes, ...content);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  return element;
}

/** @param {string} text @param {boolean} checked */
export function checkbox(text, checked) {
  const input = h("input", { type: "checkbox", checked });
  return { input, element: h("label", "checkbox", input, text) };
}

/** Text for screen readers only. @param {string} text */
export function spoken(text) {
  return h("span", "spoken", text);
}

/** @param {Child[]} items @param {string} separator */
export function joined(items, separator) {
  return items.flatMap((item, at) => (at > 0 ? [separator, item] : [item]));
}
