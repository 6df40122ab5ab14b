// Sends each recording on its own, so that each has its own progress and its own outcome.

// Names that apps give to the parts of one recording.
const SENSOR_FILE = /^(linear.?|total.?)?(accel|gyro|gravity|magnet|orientation|metadata)|^(left|right|back)\b/i;
const UNSTATED = { test: "free", course_m: "", timing: "whole", pace: "", aid: "none" };

/** Sets placement, test, pace and aid as at the subject's last walk, but for those chosen by hand. */
function followSubject(form) {
  const menus = ["placement", "test", "course_m", "timing", "pace", "aid"].map((name) => form.elements[name]);
  const chosenByHand = new Set();
  let asked = Promise.resolve();
  for (const menu of menus) menu.addEventListener("change", () => chosenByHand.add(menu));

  const ask = async () => {
    const whose = { gallery: form.elements.gallery.value, subject: form.elements.subject.value };
    const last = await (await fetch(`${form.dataset.lastTime}?${new URLSearchParams(whose)}`)).json();
    for (const menu of menus.filter((each) => !chosenByHand.has(each))) {
      // One person's walking aid must not pass to the next, who has no walk yet.
      menu.value = last[menu.name] ?? UNSTATED[menu.name] ?? menu.value;
    }
    form.dispatchEvent(new Event("refill"));
  };
  for (const name of ["gallery", "subject"]) {
    // In turn, so that a late answer never overrules a newer one. Offline, the menus stay.
    form.elements[name].addEventListener("change", () => (asked = asked.then(ask).catch(() => {})));
  }
  return () => asked;
}

function prepare(form) {
  const settled = followSubject(form);
  const { file: picker, together } = form.elements;
  const zone = form.querySelector(".drop");
  const chosen = form.querySelector("#chosen");
  const invitation = chosen.textContent;

  const describe = () => {
    const names = [...picker.files].map((file) => file.name);
    chosen.textContent = names.length > 4 ? `${names.length} files` : names.join(", ") || invitation;
    form.querySelector("#together").hidden = names.length < 2;
    const parts = names.map((name) => name.replaceAll("_", " ").match(SENSOR_FILE)?.[0].toLowerCase());
    together.checked = new Set(parts.filter(Boolean)).size > 1;
    zone.classList.remove("over");
  };
  describe();
  picker.addEventListener("change", describe);
  picker.addEventListener("dragenter", () => zone.classList.add("over"));
  picker.addEventListener("dragleave", () => zone.classList.remove("over"));

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const button = form.querySelector("button");
    const groups = together.checked ? [[...picker.files]] : [...picker.files].map((file) => [file]);
    button.disabled = true;
    await settled();
    const answers = new FormData(form);
    const unsent = new DataTransfer();
    for (const refusal of document.querySelectorAll("#sent .refusal")) refusal.remove();
    const rows = groups.map(addRow);
    document.querySelector("#sent").scrollIntoView({ block: "nearest" });
    for (const [at, files] of groups.entries()) {
      try {
        const links = await send(form, answers, files, rows[at].querySelector("progress"));
        if (groups.length === 1) location.assign(links.url);
        else follow(rows[at], links.progress_url);
      } catch (error) {
        refuse(rows[at], error.message);
        for (const file of files) unsent.items.add(file);
      }
    }
    // What was refused stays chosen, ready to go again once the form is corrected.
    const wasTogether = together.checked;
    picker.files = unsent.files;
    describe();
    together.checked = wasTogether && unsent.files.length > 1;
    button.disabled = false;
  });
}

function addRow(files) {
  const row = document.querySelector("#sending").content.firstElementChild.cloneNode(true);
  row.querySelector(".name").textContent = files.map((file) => file.name).join(", ");
  row.querySelector("progress").value = 0;
  document.querySelector("#sent ul").append(row);
  document.querySelector("#sent").hidden = false;
  return row;
}

function send(form, answers, files, progress) {
  return new Promise((resolve, reject) => {
    const limit = Number(form.dataset.limitBytes);
    if (files.reduce((total, file) => total + file.size, 0) > limit) {
      throw new Error(`An upload may be ${+(limit / 2 ** 20).toFixed(1)} MB at most. Zip the file, or record less.`);
    }
    answers.delete("file");
    for (const file of files) answers.append("file", file);
    // Not fetch, which cannot report how much has been sent.
    const request = new XMLHttpRequest();
    request.open("POST", location.pathname);
    request.setRequestHeader("Accept", "application/json");
    request.responseType = "json";
    request.upload.onprogress = (event) => (progress.value = event.loaded / event.total);
    request.onerror = () => reject(new Error("The connection failed. Check it, then upload again."));
    request.onload = () => {
      if (request.status === 202) return resolve(request.response);
      const fallback = "The server did not take the file. Reload the page, sign in if asked, and upload again.";
      reject(new Error(request.response?.error?.message ?? fallback));
    };
    request.send(answers);
  });
}

function follow(row, url) {
  row.setAttribute("hx-get", `${url}?row`);
  row.setAttribute("hx-trigger", "load, every 1s");
  row.setAttribute("hx-swap", "outerHTML");
  htmx.process(row);
}

function refuse(row, message) {
  const problem = Object.assign(document.createElement("p"), { className: "problem", textContent: message });
  row.classList.add("refusal");
  row.querySelector("progress").replaceWith(problem);
}

const form = document.querySelector("#upload");
if (form) prepare(form);
