// The engine on the phone: downloading it, and asking it questions. It is the server's own
// Python, run by engine-worker.js.

import { isKeptPage, remember, remembered } from "./page.js";

const CACHE = "tailshaft-engine-";
const PATIENCE_MS = 60000;

export const isReady = () => Boolean(remembered("engine"));
if (isReady() && !isKeptPage) remember("server-rules", document.body.dataset.rules);
export const hasOlderRules = () => isReady() && remembered("engine").rules !== remembered("server-rules");

// A browser that is short of room may throw the download away.
export async function checkItIsThere() {
  if (isReady() && !(await caches.has(remembered("engine").cache))) remember("engine", null);
}

// The old engine stays in use until the new one is whole.
export async function download(files, onProgress) {
  const cacheName = CACHE + Date.now();
  const cache = await caches.open(cacheName);
  let receivedBytes = 0;
  try {
    for (const { address, size_bytes: sizeBytes } of files) {
      const held = await caches.match(address, { ignoreVary: true });
      const response = held ?? (await fetch(address, { cache: "no-store", redirect: "error" }));
      if (!response.ok) throw new Error(`The server answered ${response.status}.`);
      const counter = new TransformStream({
        transform(chunk, onward) {
          onProgress((receivedBytes += chunk.length));
          onward.enqueue(chunk);
        },
      });
      const content = await new Response(response.body.pipeThrough(counter)).blob();
      if (content.size !== sizeBytes) {
        throw new Error(`${address.split(/[/?]/).at(-2)} is not the size expected. Reload this page, and try again.`);
      }
      const headers = { "Content-Type": response.headers.get("Content-Type") };
      await cache.put(address, new Response(content, { headers }));
    }
  } catch (error) {
    await caches.delete(cacheName);
    throw error;
  }
  for (const name of await caches.keys()) {
    if (name.startsWith(CACHE) && name !== cacheName) await caches.delete(name);
  }
  const addresses = files.map((file) => file.address);
  remember("server-rules", document.body.dataset.rules);
  remember("engine", { cache: cacheName, rules: document.body.dataset.rules, addresses });
}

let worker;

// Resolves with the answer of that name in calculations/phone.py.
export async function askEngine(question, given) {
  const asked = (worker ??= new Worker("/phone/engine.js", { type: "module" }));
  const { port1, port2 } = new MessageChannel();
  const archives = remembered("engine").addresses.filter((one) => /(\.whl|rules\.zip)\?/.test(one));
  asked.postMessage({ archives, question, given: JSON.stringify(given) }, [port2]);
  let timer;
  return new Promise((resolve, reject) => {
    // A worker that has died says nothing more, so the next question gets a new one.
    const giveUp = () => {
      asked.terminate();
      if (worker === asked) worker = undefined;
      reject(new Error("The checks on this phone did not answer."));
    };
    port1.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(JSON.parse(data.answer)));
    asked.addEventListener("error", giveUp);
    timer = setTimeout(giveUp, PATIENCE_MS);
  }).finally(() => clearTimeout(timer));
}
