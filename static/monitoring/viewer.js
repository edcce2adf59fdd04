// Fetches the signal anew for each stretch of time in view, so that zooming reveals every sample.
function startViewer(chart) {
  const viewer = document.getElementById("viewer");
  const status = viewer.querySelector("[role=status]");
  const home = [Date.parse(viewer.dataset.start), Date.parse(viewer.dataset.end)];
  const SHORTEST_MS = 10;
  let view, pending;

  // Plotly would shift numbers to the browser's time zone; it leaves these strings alone.
  const stamp = (ms) => new Date(Math.floor(ms)).toISOString().slice(0, -1);
  const fineStamp = (ms) => stamp(ms) + Math.floor((ms - Math.floor(ms)) * 10);
  function parse(text) {
    const [day, time = "00:00"] = text.split(/[ T]/);
    return Date.parse(`${day}T${time.length === 2 ? `${time}:00` : time}Z`);
  }

  function draw(signal) {
    const traces = [signal.raw, signal.conditioned].filter(Boolean);
    const shapes = signal.excluded.map(([start, end]) => ({
      type: "rect", x0: stamp(1000 * start), x1: stamp(1000 * end), y0: 0, y1: 1, yref: "paper",
      fillcolor: "#b92d2d", opacity: 0.12, line: { width: 0 },
    }));
    const data = {
      x: traces.map((trace) => trace.times.map((time) => fineStamp(1000 * time + 0.01))),
      y: traces.map((trace) => trace.values),
    };
    const layout = { shapes, "xaxis.range": view.map(stamp), "yaxis.autorange": true };
    return Plotly.update(chart, data, layout, traces.map((_, index) => index));
  }

  async function show(start, end) {
    view = [Math.floor(start), Math.ceil(Math.max(end, start + SHORTEST_MS))];
    const times = { start: stamp(view[0]), end: stamp(view[1]) };
    history.replaceState(null, "", `#${view.join(",")}`);
    for (const link of viewer.querySelectorAll("[data-keeps-view]")) link.hash = location.hash;
    const exclude = document.getElementById("exclude");
    if (exclude) {
      exclude.search = new URLSearchParams({ ...Object.fromEntries(new URLSearchParams(exclude.search)), ...times });
    }
    const query = new URLSearchParams({ ...times, buckets: Math.max(chart.clientWidth, 300) });
    if (viewer.dataset.recording) query.set("recording", viewer.dataset.recording);
    pending?.abort();
    pending = new AbortController();
    status.textContent = viewer.dataset.loading;
    try {
      const answer = await (await fetch(`${viewer.dataset.url}?${query}`, { signal: pending.signal })).json();
      if (!answer.error) await draw(answer);
      status.textContent = answer.error?.message ?? (answer.raw.times.length ? "" : viewer.dataset.empty);
    } catch (error) {
      if (error.name !== "AbortError") status.textContent = viewer.dataset.failed;
    }
  }

  chart.on("plotly_relayout", (change) => {
    if (change["xaxis.range[0]"]) show(parse(change["xaxis.range[0]"]), parse(change["xaxis.range[1]"]));
    else if (change["xaxis.autorange"] || change["xaxis.range"]) show(...home);
  });
  viewer.addEventListener("click", ({ target: { dataset: { move = 0, zoom = 1 } } }) => {
    if (!move && zoom === 1) return;
    const width = view[1] - view[0];
    const middle = view[0] + width / 2 + move * width;
    show(middle - zoom * width / 2, middle + zoom * width / 2);
  });
  const linked = /^#(-?\d{1,14}),(-?\d{1,14})$/.exec(location.hash);
  show(...(linked ? linked.slice(1).map(Number) : home));
}

// With Plotly in the browser's cache, the chart can be drawn before this script runs.
if (document.querySelector("#viewer .drawn")) startViewer(document.querySelector("#viewer .drawn"));
else document.addEventListener("chart:drawn", ({ target }) => startViewer(target));
