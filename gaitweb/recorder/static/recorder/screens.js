// Which of the page's screens shows.

export const byId = (id) => document.getElementById(id);

/** Shows one screen and, of the page's remarks, only those named. */
export function show(screen, ...remarks) {
  const isNew = byId(screen).hidden;
  for (const section of document.querySelectorAll("main > section")) section.hidden = section.id !== screen;
  for (const remark of document.querySelectorAll("[data-remark]")) remark.hidden = !remarks.includes(remark.dataset.remark);
  document.body.dataset.screen = screen;
  if (isNew) toTop();
}

export function toTop() {
  document.querySelector("main > section:not([hidden]) h1").focus();
  scrollTo(0, 0);
}

/** Each name is the `data-action` of some buttons. */
export function onPress(actions) {
  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-action]");
    actions[button?.dataset.action]?.(button);
  });
}
