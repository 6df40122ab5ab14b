// Signals for someone who cannot see the screen. Each is [pitch in Hz, ms on, ms off, ms on, ...].
const SIGNALS = {
  still: [440, 200],
  go: [1320, 700],
  stop: [990, 180, 100, 180, 100, 180],
  done: [660, 120, 80, 120],
  trouble: [330, 500, 150, 500],
};

let audio;

/** Browsers allow sound only after this has run in a tap. */
export function unlockSound() {
  if (navigator.audioSession) navigator.audioSession.type = "playback"; // past an iPhone's silent switch
  if (window.AudioContext) audio ??= new AudioContext();
  audio?.resume().catch(() => {});
}

export function beep(name) {
  const [pitchHz, ...patternMs] = SIGNALS[name];
  if (!audio) return;
  audio.resume().catch(() => {}); // a call or an alarm may have taken the speaker
  let at = audio.currentTime;
  patternMs.forEach((ms, index) => {
    if (index % 2 === 0) {
      const tone = new OscillatorNode(audio, { type: "triangle", frequency: pitchHz });
      tone.connect(audio.destination);
      tone.start(at);
      tone.stop(at + ms / 1000);
    }
    at += ms / 1000;
  });
}
