// The clinician's pages: the plan, and the code.

// A test that is added starts with the placement and the aid of the one above it.
const rows = [...document.querySelectorAll(".planned")];
for (const [at, row] of rows.slice(1).entries()) {
  const field = (within, name) => within.querySelector(`[name$="${name}"]`);
  if (field(row, "test").value) continue;
  const follow = () => {
    const onChest = field(rows[at], "placement").value === "other";
    for (const name of onChest ? ["aid"] : ["aid", "placement"]) field(row, name).value = field(rows[at], name).value;
  };
  field(row, "test").addEventListener("change", follow, { once: true });
}

// Reloading then follows this code, rather than posting the plan again for another.
const address = document.querySelector("[data-address]")?.dataset.address;
if (address) history.replaceState(null, "", address);
