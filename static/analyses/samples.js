// Runs on the browser's sound thread, and passes the microphone's samples to recorder.js untouched.
registerProcessor(
  "samples",
  class extends AudioWorkletProcessor {
    process([[samples]]) {
      if (samples) this.port.postMessage(samples.slice());
      return true;
    }
  },
);
