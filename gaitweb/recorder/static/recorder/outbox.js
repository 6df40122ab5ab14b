// A walk stays on the phone until the server says that it has it.
// A walk is {url, ticket, csv, ending, seconds, recordedAt, approved}; its link's `url` names it.

const PREFIX = "gaitweb-walk:";
const KEEP_MS = 7 * 24 * 3600 * 1000;
const ANSWER_WITHIN_MS = 90_000;
const LONGEST_WAIT_MS = 30_000;

/** Returns whether the walk would survive closing the page. */
export function keep(walk) {
  try {
    localStorage.setItem(PREFIX + walk.url, JSON.stringify(walk));
    return true;
  } catch {
    return false; // storage is full, or turned off
  }
}

export function forget(walk) {
  try {
    localStorage.removeItem(PREFIX + walk.url);
  } catch {
    // Storage is turned off, so nothing was kept.
  }
}

/** The unsent walks of every link. Those that nobody came back for in a week are deleted. */
export function kept() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    const walks = keys.map((key) => JSON.parse(localStorage.getItem(key)));
    const isRecent = (walk) => Date.now() - walk.recordedAt < KEEP_MS;
    walks.filter((walk) => !isRecent(walk)).forEach(forget);
    return walks.filter(isRecent);
  } catch {
    return [];
  }
}

/** Tries until the server decides. Resolves to null once it has the walk, or to why it refuses. */
export async function send(walk, onDelay = () => {}) {
  for (let waitMs = 1000; ; waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS)) {
    const { status, body } = await attempt(walk);
    // Only our own words count: a guest network's sign-in page answers 200 as well.
    if (body?.received === true) {
      forget(walk);
      return null;
    }
    if (body?.error && status < 500 && status !== 429 && body.error.code !== "cut_off") return body.error.message;
    await new Promise((resume) => {
      setTimeout(resume, waitMs);
      addEventListener("online", resume, { once: true });
      onDelay(resume);
    });
  }
}

async function attempt({ url, ticket, csv, ending }) {
  const form = new FormData();
  form.set("ticket", ticket);
  form.set("ending", ending);
  form.set("file", new Blob([csv], { type: "text/csv" }), "walk.csv");
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), ANSWER_WITHIN_MS);
  try {
    const answer = await fetch(url, { method: "POST", body: form, headers: { Accept: "application/json" }, signal: giveUp.signal });
    return { status: answer.status, body: await answer.json() };
  } catch {
    return {};
  } finally {
    clearTimeout(timer);
  }
}
