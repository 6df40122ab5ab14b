// A walk stays on the phone until the server says that it has it.
// A walk is {key, link, url, ticket, fields, csv, ending, seconds, recordedAt, keepDays, approved}.
// Word that a trial was skipped travels the same way, with no `csv`.

const PREFIX = "gaitweb-walk:";
const DAY_MS = 24 * 3600 * 1000;
const ANSWER_WITHIN_MS = 90_000;
const LONGEST_WAIT_MS = 30_000;
const LATER = [423, 429]; // the link is paused, or has taken enough for now

/** The walks of one link, sent one at a time and in order. */
export class Outbox {
  /** While sending is held up: {message}, which is the server's own if it gave one. */
  delay = null;
  #unkept = new Set();
  #sending = false;
  #resume = () => {};

  constructor(link, walks, onChange = () => {}) {
    Object.assign(this, { link, walks, onChange });
  }

  /** Also sets off, each to its own link, what other links left behind. */
  static open(link, onChange) {
    const walks = kept();
    const of = (each) => walks.filter((walk) => walk.link === each);
    for (const other of new Set(walks.map((walk) => walk.link))) if (other !== link) new Outbox(other, of(other)).send();
    return new Outbox(link, of(link), onChange);
  }

  get waiting() {
    return this.walks.filter((walk) => walk.approved && !walk.refusal);
  }

  /** Whether all would survive closing the page. */
  get safe() {
    return !this.#unkept.size;
  }

  put(walk) {
    walk.link = this.link;
    walk.key ??= `${walk.recordedAt}:${Math.random()}`;
    if (!this.walks.includes(walk)) this.walks.push(walk);
    try {
      localStorage.setItem(PREFIX + walk.key, JSON.stringify(walk));
      this.#unkept.delete(walk);
    } catch {
      this.#unkept.add(walk); // storage is full, or turned off
    }
    this.send();
  }

  remove(walk) {
    this.walks = this.walks.filter((each) => each !== walk);
    this.#unkept.delete(walk);
    forget(walk);
  }

  tryNow() {
    this.#resume();
  }

  async send() {
    if (this.#sending) return;
    this.#sending = true;
    for (let walk; (walk = this.waiting[0]); ) {
      const refusal = await this.#untilDecided(walk);
      this.delay = null;
      if (refusal && walk.csv) walk.refusal = refusal;
      else this.remove(walk);
      this.onChange();
    }
    this.#sending = false;
  }

  /** Resolves to null once the server has the walk, or to why it refuses for good. */
  async #untilDecided(walk) {
    for (let waitMs = 1000; ; waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS)) {
      const { status, body, retryS } = await post(walk.url, formOf(walk));
      // Only our own words count: a guest network's sign-in page answers 200 as well.
      if (body?.received === true) return null;
      const later = LATER.includes(status);
      if (body?.error && status < 500 && !later && body.error.code !== "cut_off") return body.error.message;
      this.delay = { message: later ? body?.error?.message : null };
      await new Promise((resume) => {
        this.#resume = resume;
        setTimeout(resume, Math.max(waitMs, 1000 * retryS));
        addEventListener("online", resume, { once: true });
        this.onChange();
      });
    }
  }
}

/** Resolves to {status, body, retryS}, with no status if gaitweb could not be reached. */
export async function post(url, form) {
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), ANSWER_WITHIN_MS);
  try {
    const answer = await fetch(url, { method: "POST", body: form, headers: { Accept: "application/json" }, signal: giveUp.signal });
    return { status: answer.status, body: await answer.json(), retryS: Number(answer.headers.get("Retry-After")) || 0 };
  } catch {
    return { retryS: 0 };
  } finally {
    clearTimeout(timer);
  }
}

function formOf({ ticket, fields, csv, ending, recordedAt }) {
  const form = new FormData();
  form.set("ticket", ticket);
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  if (!csv) return form;
  form.set("ending", ending);
  // An age rather than a time, so that a phone whose clock is wrong still dates the walk rightly.
  form.set("age_s", Math.round((Date.now() - recordedAt) / 1000));
  form.set("file", new Blob([csv], { type: "text/csv" }), "walk.csv");
  return form;
}

function forget(walk) {
  try {
    localStorage.removeItem(PREFIX + walk.key);
  } catch {
    // Storage is turned off, so nothing was kept.
  }
}

/** The unsent walks of every link, oldest first. Those that nobody came back for are deleted. */
function kept() {
  try {
    const names = Object.keys(localStorage).filter((name) => name.startsWith(PREFIX));
    const stored = names.map((name) => JSON.parse(localStorage.getItem(name)));
    // Release 1.0.0 kept a link's one walk under its address.
    const walks = stored.map((walk) => ({ key: walk.url, link: walk.url, fields: {}, keepDays: 7, ...walk }));
    const isRecent = (walk) => Date.now() - walk.recordedAt < walk.keepDays * DAY_MS;
    walks.filter((walk) => !isRecent(walk)).forEach(forget);
    return walks.filter(isRecent).sort((a, b) => a.recordedAt - b.recordedAt);
  } catch {
    return [];
  }
}
