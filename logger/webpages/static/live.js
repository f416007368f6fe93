// Keeps one part of the page up to date, and says so when it is not.
"use strict";
(() => {
  const RETRY_MS = 500;
  const PATIENCE_MS = 5000;
  const ALARM_EVERY_MS = 4000;
  const frame = document.querySelector("[data-live]");
  const part = frame.querySelector("[data-part]");
  const announcer = document.querySelector("[data-announce]");
  const soundButton = document.querySelector("[data-sound]");
  let tag = "";
  let askedAt = null;
  let freshForMs = 0;
  let lastSignal = null;
  let lastAlarm = -Infinity;
  let audio = null;

  // One clock stops while the device sleeps, and the other can be set back. The older age counts.
  const now = () => [performance.now(), Date.now()];
  const ageOf = (then) => Math.max(...now().map((time, index) => time - then[index]));

  function beep(hertz, count) {
    if (soundButton.getAttribute("aria-pressed") !== "true") return;
    for (let index = 0; index < count; index++) {
      const tone = audio.createOscillator();
      tone.type = "square";
      tone.frequency.value = hertz;
      tone.connect(audio.destination);
      tone.start(audio.currentTime + 0.4 * index);
      tone.stop(audio.currentTime + 0.4 * index + 0.28);
    }
  }

  function announce(isFresh) {
    const banner = isFresh ? part.querySelector("[data-signal]") : null;
    const signal = banner ? banner.dataset.signal : "STALE";
    if (signal !== lastSignal) {
      announcer.textContent = banner ? banner.dataset.headline : announcer.dataset.stale;
      if (signal === "MET") beep(1320, 3);
      else if (signal === "CHECK" || signal === "REFUSAL") beep(440, 1);
      lastSignal = signal;
    }
    if (banner && "urgent" in banner.dataset && performance.now() - lastAlarm > ALARM_EVERY_MS) {
      lastAlarm = performance.now();
      beep(440, 2);
    }
  }

  function check() {
    const isFresh = askedAt !== null && ageOf(askedAt) < freshForMs;
    frame.classList.toggle("fresh", isFresh);
    if (announcer) announce(isFresh);
  }

  async function ask() {
    // The age counts from the question, so a slow network cannot make old data look new.
    const started = now();
    const address = new URL(frame.dataset.live, location.href);
    address.searchParams.set("known", tag);
    const answer = await fetch(address, { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (!answer.ok) throw new Error(answer.statusText);
    const news = await answer.json();
    if (news.html !== null) {
      const focused = part.contains(document.activeElement) && document.activeElement.href;
      part.innerHTML = news.html;
      [...part.querySelectorAll("a")].find((link) => link.href === focused)?.focus();
    }
    [tag, askedAt, freshForMs] = [news.tag, started, 1000 * news.fresh_for_s];
    check();
  }

  async function follow() {
    for (;;) {
      try {
        await ask();
      } catch {
        await new Promise((resume) => setTimeout(resume, RETRY_MS));
      }
    }
  }

  soundButton?.addEventListener("click", () => {
    // A browser plays sound only after the user has pressed something.
    audio ??= new AudioContext();
    const isOn = soundButton.getAttribute("aria-pressed") !== "true";
    soundButton.setAttribute("aria-pressed", String(isOn));
    beep(880, 1);
  });
  document.addEventListener("visibilitychange", check);
  addEventListener("pagehide", () => frame.classList.remove("fresh"));
  setInterval(check, 50);
  follow();
})();
