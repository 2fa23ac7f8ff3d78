// Draws one answer, with the matched words marked.

/** @import { Answer } from "../replies.js" */
/** @import { Tree } from "./shapes.js" */
import { h, joined } from "../dom.js";
import { noteOn } from "../notes.js";
import { isLiteral, labelOf, termLink, textOf } from "../terms.js";
import { branch, nodeBox, subtree, treeFigure } from "../tree/drawing.js";
import { fold, marked } from "./marking.js";
import { wordsAt } from "./shapes.js";

/** Whether the query's words name this node. @param {Tree} node @param {Answer} answer */
export function isNamed(node, answer) {
  return node.names.length > 0 || wordsAt(answer, node.term) !== "";
}

/** @param {string} term @param {Answer} answer */
function markedTerm(term, answer) {
  const text = (isLiteral(term) && textOf(term)) || labelOf(term, answer.labels);
  return marked(text, wordsAt(answer, term));
}

/** A node's label, and below it any other name that matched. @param {Tree} node @param {Answer} answer */
export function nodeName({ term, names }, answer) {
  if (isLiteral(term)) return [h("bdi", {}, markedTerm(term, answer))];
  const label = labelOf(term, answer.labels);
  // A part of the label, such as a family name, is marked in it and not repeated.
  const whole = ` ${fold(label)} `;
  const others = names.filter(
    ([, , name]) => !whole.includes(` ${fold(labelOf(name, answer.labels))} `),
  );
  const own = names.filter((name) => !others.includes(name)).map(([, , name]) => name);
  const words = [term, ...own].map((matched) => wordsAt(answer, matched)).join(" ");
  return [
    termLink(term, answer.labels, marked(label, words.trim())),
    ...others.map(([, , name]) =>
      h("span", "alias", "also ", h("bdi", {}, markedTerm(name, answer))),
    ),
  ];
}

/** @param {Tree} root @param {Answer} answer */
export function drawAnswer(root, answer) {
  /** @param {Tree} tree @returns {HTMLElement} */
  const draw = (tree) => {
    const classes = tree.classes.map((kind) => h("bdi", {}, markedTerm(kind, answer)));
    // A made-up label holds the class already.
    const own = !noteOn(tree.term).nameless && noteOn(tree.term).kind;
    const caption = h("span", "kind", classes.length > 0 ? joined(classes, ", ") : own);
    const [name, isStressed] = [nodeName(tree, answer), isNamed(tree, answer)];
    const node = nodeBox(tree.term, isStressed, name, caption);
    const branches = tree.branches.map(({ predicate, isForward, tree: end }) =>
      branch(markedTerm(predicate, answer), isForward, draw(end)),
    );
    return subtree(node, branches);
  };
  return treeFigure(draw(root));
}
