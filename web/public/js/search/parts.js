// How the words were read, in one line of parts that can be removed or swapped.

/** @import { Meaning, Part, View } from "../replies.js" */
/** @import { Asked, Steer } from "./asked.js" */
import { button, h } from "../dom.js";
import { menu } from "../menu.js";
import { plainly, UNSTEERED } from "./asked.js";

/** @param {Meaning} meaning */
function told({ sort, name, of }) {
  const meaning = h("bdi", "meaning", name);
  if (sort === "kind") return [h("span", "kind", "any"), " ", meaning];
  const note = sort === "relation" ? of && `of ${of}` : of;
  return note ? [meaning, " ", h("bdi", "kind", note)] : [meaning];
}

/** @param {string} name @param {() => void} act */
function remover(name, act) {
  return button({ class: "remove", "aria-label": `Remove ${name}` }, "×", act);
}

/** @param {Part} part @param {number} at @param {Asked} asked @param {Steer} steer */
function wordsPart({ words, meaning, without, alternatives }, at, asked, steer) {
  const key = `part ${at}`;
  const choices = alternatives.map(({ meaning, reading }) => ({
    text: told(meaning),
    act: () => steer({ ...UNSTEERED, reading }, key),
  }));
  const name = told(meaning);
  const body =
    choices.length > 0
      ? menu(name, `Read “${words}” as`, choices, key)
      : h("span", { title: words }, name);
  // A word that was half typed stays so, unless it is the one that goes.
  const isLastKept = asked.complete && !asked.q.endsWith(words);
  // Without its kind, a list is of other things, to which its filters and columns do not belong.
  const kept = meaning.sort !== "kind" && without && { filter: asked.filter, column: asked.column };
  const remove =
    without !== null &&
    remover(words, () => steer({ ...plainly(without, isLastKept), ...kept }, "parts"));
  return h("li", `part ${meaning.sort}-part`, body, remove);
}

/** @param {View} view @param {Asked} asked @param {Steer} steer */
export function partsLine({ parts, filters }, asked, steer) {
  const narrowings = filters.map((text, at) => {
    const remove = () => steer({ filter: asked.filter.toSpliced(at, 1) }, "parts");
    return h("li", "part filter", h("span", {}, h("bdi", "meaning", text)), remover(text, remove));
  });
  const attributes = {
    class: "parts",
    "aria-label": "How the words were read",
    "data-key": "parts",
    tabindex: -1,
  };
  return h(
    "ul",
    attributes,
    parts.map((part, at) => wordsPart(part, at, asked, steer)),
    narrowings,
  );
}
