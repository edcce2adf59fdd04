// Hides the choices of the preview that do not apply to what has been chosen so far.
(() => {
  const form = document.getElementById("review");
  const NOT_STRESS = ["", "degC", "m/s2", "g", "detector"];

  function showRelevant() {
    let hasNewDetail = false;
    for (const detail of form.querySelectorAll("[name^=detail_]")) {
      const [unit, factor] = ["unit", "factor"].map((name) => form.elements[detail.name.replace("detail", name)]);
      const isStress = !unit || !NOT_STRESS.includes(unit.value);
      detail.parentElement.classList.toggle("idle", !isStress);
      factor.parentElement.classList.toggle("idle", !isStress || ["", "none"].includes(detail.value));
      hasNewDetail ||= isStress && detail.value === "new";
    }
    const hasNewStrain = [...form.querySelectorAll("[name^=unit_]")].some((unit) => unit.value.endsWith("strain"));
    for (const [name, isShown] of [["curve", hasNewDetail], ["member", hasNewDetail], ["modulus", hasNewStrain]]) {
      const field = form.elements[name]?.closest(".field");
      if (field) field.hidden = !isShown && !field.classList.contains("invalid");
    }
  }

  form.addEventListener("change", showRelevant);
  showRelevant();
})();
