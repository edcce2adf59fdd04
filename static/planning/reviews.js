document.getElementById("choose-all")?.addEventListener("change", (event) => {
  for (const box of document.querySelectorAll("input[name=reviews]")) box.checked = event.target.checked;
});
