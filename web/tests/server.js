// Runs the real binary on a free port of loopback, over a store of its own.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const TOKEN = "token-for-tests";

/** @typedef {{url: string, stop: () => Promise<void>}} Server */

/** @param {string} name */
export function graphFile(name) {
  return fileURLToPath(new URL(`graphs/${name}`, import.meta.url));
}

/** @param {string[]} command @param {string} [graph] A file to load first. @returns {Promise<Server>} */
export async function start(command, graph) {
  const binary = process.env.PATHLOOM_BIN;
  if (!binary) throw new Error("set PATHLOOM_BIN to the path of the pathloom binary");
  const folder = mkdtempSync(join(tmpdir(), "pathloom-page-"));
  const store = ["--store", join(folder, "store"), "--json"];
  if (graph) execFileSync(binary, ["load", graphFile(graph), ...store]);
  const child = spawn(binary, [...command, "--bind", "127.0.0.1:0", ...store], {
    env: { ...process.env, PATHLOOM_TOKEN: TOKEN },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(child, "exit");
  const stop = async () => {
    child.kill("SIGKILL");
    await ended;
    rmSync(folder, { recursive: true, force: true });
  };
  for await (const line of createInterface(child.stdout)) {
    const [url] = /http:\/\/[\d.:]+\//.exec(line) ?? [];
    if (url) return { url, stop };
  }
  await stop();
  throw new Error(`pathloom ${command.join(" ")} ended without serving`);
}
