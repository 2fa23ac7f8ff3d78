// Sends dumps to the store.

/** @import { LoadReport } from "../replies.js" */
import { encode } from "../address.js";
import { Failure, send } from "../api.js";

/**
 * A refusal in the middle of a large upload looks like a broken connection, so the token is
 * tried first on an empty one. That loads nothing, and is `invalid` only if the token is right.
 * @param {Record<string, string>} headers @param {AbortSignal} signal
 */
async function checkToken(headers, signal) {
  await send("store", { method: "POST", headers, signal }).catch((error) => {
    if (error.kind !== "invalid") throw error;
  });
}

/**
 * Loads the files as one change. The browser streams them from disk.
 * @param {File[]} files @param {{token: string, lenient: boolean, replace: boolean}} options
 * @param {(sent: number, total: number) => void} progress @param {AbortSignal} signal
 * @returns {Promise<LoadReport>}
 */
export async function upload(files, { token, lenient, replace }, progress, signal) {
  if (!/^[!-~]+$/.test(token)) {
    throw new Failure("unauthorized", "A token is printable ASCII without spaces.");
  }
  const bearer = `Bearer ${token}`;
  await checkToken({ Authorization: bearer }, signal);
  const body = new FormData();
  // The system's guess at a media type is often wrong, so the name and the content decide.
  for (const file of files) body.append("file", new Blob([file]), file.name);
  // Unlike `fetch`, this reports an upload's progress.
  const request = new XMLHttpRequest();
  request.open("POST", `store?${encode({ lenient, replace })}`);
  request.setRequestHeader("Authorization", bearer);
  request.upload.addEventListener("progress", ({ loaded, total }) => progress(loaded, total));
  signal.addEventListener("abort", () => request.abort());
  await new Promise((resolve) => {
    request.addEventListener("loadend", resolve);
    request.send(body);
  });
  signal.throwIfAborted();
  if (request.status === 0) throw Failure.offline();
  if (request.status >= 300) throw Failure.ofReply(request.status, request.responseText);
  return JSON.parse(request.responseText);
}
