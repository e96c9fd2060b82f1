// Runs calculations/phone.py in Pyodide, away from the page.

export function start({ runtime }) {
  let started;
  onmessage = async ({ data: { archives, question, given }, ports: [port] }) => {
    try {
      const answer = await (started ??= startPython(runtime, archives));
      port.postMessage({ answer: answer(question, given) });
    } catch (error) {
      port.postMessage({ error: String(error) });
    }
  };
}

async function startPython(runtime, archives) {
  const { loadPyodide } = await import(`${runtime}pyodide.mjs`);
  const pyodide = await loadPyodide({ indexURL: runtime });
  for (const address of archives) {
    const content = await (await fetch(address)).arrayBuffer();
    pyodide.unpackArchive(content, "zip");
  }
  return pyodide.pyimport("calculations.phone").answer;
}
