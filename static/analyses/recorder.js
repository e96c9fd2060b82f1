// Records taps with the microphone, and hands them to the form as a WAV file. The server does the rest.
(() => {
  "use strict";

  const panel = document.querySelector("[data-recorder]");
  if (!panel) return;
  const MOST_SECONDS = 120;
  const RATE_HZ = 48000;
  // A phone would otherwise treat a ringing shaft as noise, and fade it out.
  const RAW = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
  const REFUSALS = {
    NotAllowedError: "The microphone is blocked. Allow it in the browser's settings for this site.",
    NotFoundError: "This device has no microphone. Choose a file instead.",
  };
  const input = document.getElementById("id_file");
  const [button, meter, clock, message] = ["button", "meter", "[data-clock]", "[role=status]"].map(
    (selector) => panel.querySelector(selector),
  );
  const idleLabel = button.textContent;
  let stop = null;

  function wavFile(blocks, rateHz, name) {
    const count = blocks.reduce((sum, block) => sum + block.length, 0);
    const view = new DataView(new ArrayBuffer(44 + 2 * count));
    const text = (at, word) => [...word].forEach((c, i) => view.setUint8(at + i, c.charCodeAt(0)));
    text(0, "RIFF");
    text(8, "WAVEfmt ");
    text(36, "data");
    const longs = { 4: 36 + 2 * count, 16: 16, 24: rateHz, 28: 2 * rateHz, 40: 2 * count };
    const shorts = { 20: 1, 22: 1, 32: 2, 34: 16 };
    for (const [at, value] of Object.entries(longs)) view.setUint32(at, value, true);
    for (const [at, value] of Object.entries(shorts)) view.setUint16(at, value, true);
    let at = 44;
    for (const block of blocks) {
      for (const sample of block) {
        view.setInt16(at, Math.round(32767 * Math.max(-1, Math.min(1, sample))), true);
        at += 2;
      }
    }
    return new File([view], name, { type: "audio/wav" });
  }

  function choose(file) {
    const files = new DataTransfer();
    files.items.add(file);
    input.files = files.files;
  }

  async function record() {
    // Made before the first wait, since Safari starts sound only from the press itself.
    const context = new AudioContext();
    let stream;
    const release = () => {
      stream?.getTracks().forEach((track) => track.stop());
      context.close();
    };
    try {
      stream = await navigator.mediaDevices.getUserMedia({ audio: RAW });
      await context.audioWorklet.addModule(panel.dataset.recorder);
      await context.resume();
    } catch (error) {
      release();
      message.textContent = REFUSALS[error.name] || "The microphone did not start. Choose a file.";
      return;
    }
    const blocks = [];
    let seconds = 0;
    const tap = new AudioWorkletNode(context, "samples", { channelCount: 1, channelCountMode: "explicit" });
    context.createMediaStreamSource(stream).connect(tap).connect(context.destination);
    tap.port.onmessage = ({ data }) => {
      blocks.push(data);
      seconds += data.length / context.sampleRate;
      meter.value = Math.max(0.99 * meter.value, ...data.map(Math.abs));
      clock.textContent = `${Math.floor(seconds)} s`;
      if (seconds >= MOST_SECONDS) stop();
    };
    stop = () => {
      tap.port.onmessage = stop = null;
      release();
      show(false, "Finding the frequencies…");
      choose(wavFile(blocks, context.sampleRate, "Recorded taps.wav"));
      input.form.requestSubmit(input.form.querySelector("button[value=run]"));
    };
    stream.getTracks()[0].onended = () => stop?.();
    show(true, "Recording. Wait a second, then tap three times, letting each ring out.");
  }

  function show(recording, words) {
    button.textContent = recording ? "Stop and calculate" : idleLabel;
    meter.hidden = clock.hidden = !recording;
    message.textContent = words;
  }

  // A phone's voice recorder saves compressed sound, which the browser can unpack.
  input.addEventListener("change", async () => {
    const [file] = input.files;
    if (!file?.type.startsWith("audio/") || /wav/i.test(file.type) || file.size > 16e6) return;
    try {
      const sound = await new OfflineAudioContext(1, 1, RATE_HZ).decodeAudioData(await file.arrayBuffer());
      if (input.files[0] === file) choose(wavFile([sound.getChannelData(0)], RATE_HZ, `${file.name}.wav`));
    } catch {
      message.textContent = "This browser cannot open that sound. Save it as a WAV file.";
    }
  });

  panel.hidden = false;
  if (!navigator.mediaDevices || !window.AudioWorkletNode) {
    button.hidden = true;
    message.textContent = "To record here, open this site by its https address. Or choose a file.";
  }
  button.addEventListener("click", async () => {
    if (stop) return stop();
    button.disabled = true;
    await record();
    button.disabled = false;
    button.focus();
  });
})();
