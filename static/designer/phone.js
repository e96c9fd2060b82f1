// Samples the phone's orientation twice, turned end for end. Python makes a slope of the samples.

const SETTLE_MS = 1200;
const SAMPLES = 8;
const SAMPLE_MS = 80;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

// Resolves with two lists of [alpha, beta], or with nothing if the dialog is closed first.
export async function readWithPhone(dialog) {
  const read = dialog.querySelector("[data-read]");
  const listening = new AbortController();
  const { signal } = listening;
  const closed = new Promise((resolve) => dialog.addEventListener("close", () => resolve(), { signal }));
  const show = (step) => {
    if (signal.aborted) return;
    for (const part of dialog.querySelectorAll("[data-step]")) part.hidden = part.dataset.step !== step;
    read.hidden = step !== "first" && step !== "second";
    if (!read.hidden) read.focus();
  };
  let latest;
  addEventListener("deviceorientation", (event) => (latest = event), { signal });
  dialog.querySelector("[data-cancel]").addEventListener("click", () => dialog.close(), { signal });
  dialog.showModal();

  async function hold(step) {
    show(step);
    await new Promise((resolve) => read.addEventListener("click", resolve, { signal, once: true }));
    show("reading");
    await pause(SETTLE_MS);
    const samples = [];
    while (samples.length < SAMPLES) {
      if (typeof latest?.beta !== "number") return null;
      samples.push([latest.alpha, latest.beta]);
      await pause(SAMPLE_MS);
    }
    navigator.vibrate?.(80);
    return samples;
  }

  function refuse(step) {
    show(step);
    return closed;
  }

  async function both() {
    if (!isSecureContext) return refuse("insecure");
    // An iPhone asks its owner first.
    await window.DeviceOrientationEvent?.requestPermission?.().catch(() => {});
    const first = await hold("first");
    const second = first && (await hold("second"));
    return second ? [first, second] : refuse("absent");
  }

  const holds = await Promise.race([both(), closed]);
  listening.abort();
  dialog.close();
  return holds;
}
