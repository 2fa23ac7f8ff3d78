// Turns an answer's triples into a tree, and gathers the answers of one shape so that their
// nodes line up in columns.

/** @import { Answer, Triple } from "../replies.js" */
import { noteOn } from "../notes.js";
import { isLiteral, labelOf, RDF_TYPE } from "../terms.js";

/**
 * @typedef {object} Tree
 * @property {string} term
 * @property {Triple[]} names The statements of its names that matched.
 * @property {string[]} classes Its classes that matched.
 * @property {{predicate: string, isForward: boolean, tree: Tree}[]} branches
 * @property {string} outline Equal for trees whose edges are arranged alike.
 */
/** @typedef {{answer: Answer, tree: Tree}} Member */
/** @typedef {[Member, ...Member[]]} Group */

/** The words that matched a term, or nothing. @param {Answer} answer @param {string} term */
export function wordsAt({ matches }, term) {
  return matches.flatMap((match) => (match.term === term ? [match.words] : [])).join(" ");
}

/** Names and classes are written on their node; the rest are edges. @param {Answer} answer */
function sortTriples(answer) {
  const { triples, entities, labels } = answer;
  /** @param {string} term */
  const isLeaf = (term) => triples.filter(([s, , o]) => s === term || o === term).length === 1;
  const classes = triples.filter(([, p, o]) => p === RDF_TYPE && !entities.includes(o));
  const names = triples.filter(
    ([s, p, o]) =>
      isLiteral(o) &&
      isLeaf(o) &&
      wordsAt(answer, o) &&
      (noteOn(p).naming || labelOf(s, labels) === labelOf(o, labels)),
  );
  const edges = triples.filter((triple) => !classes.includes(triple) && !names.includes(triple));
  return { classes, names, edges };
}

/** @param {Answer} answer @param {string} root */
function hang(answer, root) {
  const { classes, names, edges } = sortTriples(answer);
  const unused = new Set(edges);
  /** @param {Tree["branches"][number]} branch */
  const outline = ({ predicate, isForward, tree }) => `${isForward}${predicate}${tree.outline}`;
  /** @param {string} term @returns {Tree} */
  const grow = (term) => {
    const own = [...unused].filter(([s, , o]) => s === term || o === term);
    for (const edge of own) unused.delete(edge);
    const branches = own
      .map(([s, predicate, o]) => ({
        predicate,
        isForward: s === term,
        tree: grow(s === term ? o : s),
      }))
      .sort((a, b) => outline(a).localeCompare(outline(b), "en"));
    const ownNames = names.filter(([s]) => s === term);
    const isMatched = ownNames.length > 0 || wordsAt(answer, term) !== "";
    return {
      term,
      names: ownNames,
      classes: classes.flatMap(([s, , o]) => (s === term ? [o] : [])),
      branches,
      outline: `(${isMatched}${branches.map(outline).join()})`,
    };
  };
  return grow(root);
}

/** The groups in the order of their best answers. @param {Answer[]} answers */
export function groupByShape(answers) {
  /** @type {Group[]} */
  const groups = [];
  for (const answer of answers) {
    const roots = answer.entities.length > 0 ? answer.entities : answer.matches.map((m) => m.term);
    const trees = roots.map((root) => hang(answer, root));
    /** @param {Group} group */
    const fitting = ([first]) =>
      trees.find(
        (tree) => first.answer.shape === answer.shape && first.tree.outline === tree.outline,
      );
    const group = groups.find(fitting);
    const tree = group ? fitting(group) : trees[0];
    if (group && tree) group.push({ answer, tree });
    else if (tree) groups.push([{ answer, tree }]);
  }
  return groups;
}

/** A tree's nodes, depth first. @param {Tree} tree @returns {Tree[]} */
export function nodesOf(tree) {
  return [tree, ...tree.branches.flatMap((branch) => nodesOf(branch.tree))];
}
