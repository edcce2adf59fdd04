// Small behaviours that pages ask for with data attributes.

// data-shown-when="other=a|b" hides a field unless the field `other` has one of those values.
// A folded section hides with the last of its fields.
function showRelevantFields() {
  for (const input of document.querySelectorAll("[data-shown-when]")) {
    const [name, values] = input.dataset.shownWhen.split("=");
    const other = input.form?.elements[name];
    const field = input.closest(".field");
    if (!other || !field) continue;
    const value = other.type === "checkbox" ? String(other.checked) : other.value;
    const otherHidden = other.closest?.(".field")?.hidden;
    const relevant = !otherHidden && values.split("|").includes(value);
    field.hidden = !relevant && !field.classList.contains("invalid");
  }
  for (const section of document.querySelectorAll("details.section:has([data-shown-when])")) {
    section.hidden = !section.querySelector(".field:not([hidden])");
  }
}

document.addEventListener("htmx:load", showRelevantFields);
showRelevantFields();

document.addEventListener("change", (event) => {
  showRelevantFields();
  event.target.closest("form[data-submit-on-change]")?.requestSubmit();
});

// A box with data-ticks="name" ticks or clears all boxes of its form with data-group="name".
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.ticks) return;
  for (const box of target.form.querySelectorAll(`[data-group="${target.dataset.ticks}"]`)) {
    box.checked = target.checked;
  }
});

// The browser cannot point at an invalid field inside a folded section.
document.addEventListener("invalid", (event) => {
  event.target.closest("details")?.setAttribute("open", "");
}, true);

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(except)) menu.open = false;
  }
}
document.addEventListener("click", (event) => closeMenus(event.target));
document.addEventListener("keyup", (event) => event.key === "Tab" && closeMenus(event.target));
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  event.target.closest("details.menu")?.querySelector("summary").focus();
  closeMenus(null);
});

// The key "/" goes to the search box, unless the user is typing in a field.
document.addEventListener("keydown", (event) => {
  const box = document.getElementById("site-search");
  if (event.key !== "/" || !box || event.target.closest("input, select, textarea")) return;
  // Some Brazilian keyboards type "/" with AltGr, which Windows reports as Ctrl and Alt.
  if (event.metaKey || (event.ctrlKey && !event.altKey)) return;
  event.preventDefault();
  box.focus();
  box.select();
});

// A job's end reloads the page, which would cancel a link that the user has just followed.
// The pause ends by itself, because the link may be a download and the page then stays.
let leftAt = -Infinity;
window.addEventListener("beforeunload", () => { leftAt = performance.now(); });
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const reloads = event.detail.xhr.getResponseHeader("HX-Refresh");
  if (reloads && performance.now() - leftAt < 15000) event.preventDefault();
});

// A deletion starts a job whose end reloads the page. The link to the bin must outlast that.
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const note = document.querySelector("main > .note:has([data-lasting])");
  if (note && !event.defaultPrevented && event.detail.xhr.getResponseHeader("HX-Refresh")) {
    sessionStorage.setItem("lasting-note", note.outerHTML);
  }
});
const lastingNote = sessionStorage.getItem("lasting-note");
sessionStorage.removeItem("lasting-note");
if (lastingNote) document.querySelector("main").insertAdjacentHTML("afterbegin", lastingNote);
