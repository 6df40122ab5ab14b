// Small behaviours that any page may use.
import { drawChart } from "./charts.js";

for (const figure of document.querySelectorAll("[data-chart]")) {
  drawChart(figure, JSON.parse(figure.dataset.chart));
}

for (const button of document.querySelectorAll("[data-copy]")) {
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(button.dataset.copy);
    button.textContent = "Copied";
  });
}

for (const input of document.querySelectorAll("[data-suggestions]")) {
  let asking;
  const suggest = async () => {
    const url = new URL(input.dataset.suggestions, location.href);
    url.searchParams.set("q", input.value);
    if (input.form.elements.gallery) url.searchParams.set("gallery", input.form.elements.gallery.value);
    asking?.abort();
    asking = new AbortController();
    try {
      const answer = await fetch(url, { signal: asking.signal });
      if (answer.ok && !answer.redirected) input.list.innerHTML = await answer.text();
    } catch {
      // Overtaken by the next key, or offline. The code can still be typed in full.
    }
  };
  input.addEventListener("focus", suggest);
  input.addEventListener("input", suggest);
}

for (const input of document.querySelectorAll("[data-for-tests]")) {
  const { test } = input.form.elements;
  const show = () => {
    const field = input.closest(".field");
    field.hidden = !input.dataset.forTests.split(" ").includes(test.value) && !field.querySelector(".problem");
  };
  // On the form, since the upload page's script also sets the test.
  for (const kind of ["change", "refill"]) input.form.addEventListener(kind, show);
  show();
}

const openMenus = () => document.querySelectorAll(".menu[open]");
document.addEventListener("click", (event) => {
  for (const menu of openMenus()) menu.open = menu.contains(event.target);
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

// A poll that is sent to the sign-in page must not put that page inside this one.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (new URL(detail.xhr.responseURL).pathname !== detail.pathInfo.requestPath.split("?")[0]) {
    detail.shouldSwap = false;
    location.reload();
  }
});
