// Draws each element that has a data-figure. Plotly is fetched only by pages that have a chart.
// A drawn chart has the class "drawn" and has fired "chart:drawn".
(() => {
  const plotlyUrl = document.currentScript.dataset.plotly;
  let loading;
  const plotly = () => loading ??= new Promise((resolve) => {
    const script = Object.assign(document.createElement("script"), { src: plotlyUrl });
    script.onload = () => resolve(window.Plotly);
    document.head.append(script);
  });

  const axis = {
    gridcolor: "#e9edf1", linecolor: "#c9d1d9", zerolinecolor: "#c9d1d9", automargin: true,
    exponentformat: "power", ticklabelstandoff: 4, title: { standoff: 8, font: { size: 12, color: "#55626f" } },
  };
  const theme = () => ({
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1d2733" },
    colorway: ["#1f5f99", "#e08a3c", "#3b9a8c", "#8a63b3", "#c4515f", "#7d8b2e", "#5aa9d6", "#8c6d52", "#d48bb8", "#64717f"],
    margin: { l: 10, r: 14, t: 24, b: 10 },
    paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)",
    xaxis: axis, yaxis: { ...axis, hoverformat: ".3~g" },
    legend: { orientation: "h", x: 0, y: 0, yref: "container", yanchor: "bottom", tracegroupgap: 0, font: { size: 11 } },
    hoverlabel: { bgcolor: "#fff", bordercolor: "#c9d1d9", font: { color: "#1d2733" }, namelength: -1 },
    separators: document.documentElement.lang.startsWith("en") ? ". " : ", ",
  });

  async function draw(element) {
    const { data, layout } = JSON.parse(element.dataset.figure);
    delete element.dataset.figure;
    await (await plotly()).newPlot(element, data, { ...layout, template: { layout: theme() } }, {
      responsive: true, scrollZoom: Boolean(element.closest(".map")), displaylogo: false, showSendToCloud: false,
      modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
    });
    element.on("plotly_click", ({ points: [point] }) => {
      if (point.data.meta === "links" && point.customdata) location.assign(point.customdata);
    });
    element.classList.add("drawn");
    element.dispatchEvent(new CustomEvent("chart:drawn", { bubbles: true }));
  }

  // A chart in a folded section has no width yet, so it waits until that opens.
  const drawVisible = () => document.querySelectorAll("[data-figure]:not(details:not([open]) *)").forEach(draw);
  document.addEventListener("htmx:load", drawVisible);
  document.addEventListener("toggle", drawVisible, true);
  drawVisible();
})();
