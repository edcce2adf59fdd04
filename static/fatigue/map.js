// Hides the names on the map that would cover another name or a bridge. Zooming in brings them back.
document.addEventListener("chart:drawn", ({ target: chart }) => {
  if (!chart.closest(".map")) return;
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const thin = () => {
    const frame = chart.querySelector(".nsewdrag")?.getBoundingClientRect();
    const core = ({ x, y, width, height }) => new DOMRect(x + width / 4, y + height / 4, width / 2, height / 2);
    // On a crowded map the names of towns must show between the bridges.
    const points = [...chart.querySelectorAll(".scatterlayer .point")];
    const taken = points.length > 100 ? [] : points.map((point) => core(point.getBoundingClientRect()));
    // The worst class is drawn last, and keeps its names first.
    for (const name of [...chart.querySelectorAll(".textpoint text")].reverse()) {
      name.style.translate = "";
      const box = name.getBoundingClientRect();
      const inwards = Math.max(frame.left - box.left, 0) + Math.min(frame.right - box.right, 0);
      box.x += inwards;
      const fits = Math.abs(inwards) <= box.width / 2 && !taken.some((other) => meet(box, other));
      name.style.translate = `${inwards}px`;
      name.style.visibility = fits ? "" : "hidden";
      if (fits) taken.push(box);
    }
  };
  chart.on("plotly_afterplot", thin);
  thin();
});
