// Hides the names on the map that would overlap another or be cut off. Zooming in brings them back.
document.addEventListener("chart:drawn", ({ target: chart }) => {
  if (!chart.closest(".map")) return;
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const thin = () => {
    const frame = chart.querySelector(".nsewdrag")?.getBoundingClientRect();
    const shown = [];
    // The worst class is drawn last, and keeps its names first.
    for (const name of [...chart.querySelectorAll(".textpoint text")].reverse()) {
      const box = name.getBoundingClientRect();
      const fits = box.left >= frame.left && box.right <= frame.right && !shown.some((other) => meet(box, other));
      name.style.visibility = fits ? "" : "hidden";
      if (fits) shown.push(box);
    }
  };
  chart.on("plotly_afterplot", thin);
  thin();
});
