// Chooses the few kinds and links that say the most about a graph.

/** @import { Kind, Link } from "./model.js" */
import { isLeftover, strength } from "./model.js";

/** @param {Kind} kind */
function neighbours(kind) {
  const all = [...kind.outgoing.map(({ to }) => to), ...kind.incoming.map(({ from }) => from)];
  return new Set(all.filter((other) => other !== kind));
}

/** Size, neighbours and relations all count, each with diminishing returns. @param {Kind} kind */
function weight(kind) {
  const sizes = [kind.count, neighbours(kind).size, kind.values.length + kind.outgoing.length];
  const sum = sizes.reduce((total, size) => total + Math.log2(1 + size), 0);
  // A reader learns less from the name of a role, or from a code such as Q19088.
  return sum * (kind.term ? 1 : 0.7) * (/\d{3}/.test(kind.name) ? 0.5 : 1);
}

/** The Jaccard index. @param {Set<string>} a @param {Set<string>} b */
function likeness(a, b) {
  const shared = [...a].filter((each) => b.has(each)).length;
  return shared && shared / (a.size + b.size - shared);
}

/**
 * Takes the weightiest kind again and again. One that is joined to those taken is preferred. One
 * that has the relations of a kind already taken, as a subclass does, is put off.
 * @param {Kind[]} kinds @param {number} most
 */
export function chooseKinds(kinds, most) {
  const candidates = kinds.map((kind) => {
    const relations = [...kind.values, ...kind.outgoing.flatMap((link) => link.relations)];
    const paths = new Set(relations.map(({ path }) => path));
    return { kind, paths, weight: weight(kind), near: neighbours(kind), isJoined: false, like: 0 };
  });
  const telling = candidates.filter(({ kind }) => !isLeftover(kind));
  const open = new Set(telling.length > 0 ? telling : candidates);
  /** @param {(typeof candidates)[number]} candidate */
  const score = ({ weight, isJoined, like }) => weight * (isJoined ? 1 : 0.4) * (1 - 0.8 * like);
  /** @type {Kind[]} */
  const chosen = [];
  while (chosen.length < most && open.size > 0) {
    const best = [...open].reduce((a, b) => (score(b) > score(a) ? b : a));
    open.delete(best);
    chosen.push(best.kind);
    for (const other of open) {
      other.isJoined ||= best.near.has(other.kind);
      // Sharing only a name and a description is no likeness.
      if (other.kind.outgoing.length === 0) continue;
      other.like = Math.max(other.like, likeness(best.paths, other.paths));
    }
  }
  return chosen;
}

/**
 * One link for each pair of neighbours: the stronger, if there is one each way. Those that hold the
 * map together come first (Kruskal's spanning forest), and then the strongest of the rest.
 * @param {Kind[]} kinds @param {number} most
 */
export function chooseLinks(kinds, most) {
  const links = kinds
    .flatMap(({ outgoing }) => outgoing)
    .filter(({ from, to }) => from !== to && kinds.includes(to))
    .sort((a, b) => strength(b) - strength(a));
  const pairs = links.filter((link, at) => !links.slice(0, at).includes(opposite(link) ?? link));
  const parts = new Map(kinds.map((kind) => [kind, kind]));
  const forest = pairs.filter(({ from, to }) => {
    const [kept, merged] = [parts.get(from) ?? from, parts.get(to)];
    for (const [kind, part] of parts) if (part === merged) parts.set(kind, kept);
    return kept !== merged;
  });
  const ranked = [...new Set([...forest, ...pairs])];
  return { links: ranked.slice(0, most), total: pairs.length };
}

/** @param {Link} link */
export function opposite({ from, to }) {
  return from === to ? undefined : to.outgoing.find((link) => link.to === from);
}
