// Line charts in the house style. gaitweb/web/charts.py describes their data.

// Told apart with the common kinds of colour blindness.
export const COLOURS = ["#0b6b70", "#d55e00", "#0072b2", "#b0488f", "#8a6d00", "#52636b"];
const FONT = "12px system-ui, sans-serif";

export function axis(label, more = {}) {
  const rule = { stroke: "#e8edef", width: 1 };
  return { label, stroke: "#52636b", font: FONT, labelFont: FONT, labelSize: 18, size: 46, grid: rule, ticks: rule, ...more };
}

/** A uPlot that follows the width of its figure. */
export function plot(figure, options, data) {
  const size = () => ({ width: figure.clientWidth || 300, height: 250 });
  const drawn = new uPlot({ ...size(), legend: { live: false }, ...options }, data, figure);
  new ResizeObserver(() => drawn.setSize(size())).observe(figure);
  return drawn;
}

export function drawChart(figure, chart) {
  const series = chart.lines.map((line, at) => ({
    label: line.label,
    stroke: COLOURS[at % COLOURS.length],
    width: line.emphasis ? 3 : 1.5,
    dash: line.dashed ? [6, 4] : undefined,
    points: { show: line.points || line.x.length === 1, size: 7 },
  }));
  const options = {
    scales: { x: { time: false }, y: chart.y_range ? { range: chart.y_range } : {} },
    axes: [axis(chart.x_label, { size: 30, ...(chart.whole_x && { incrs: [1, 2, 5, 10] }) }), axis(chart.y_label)],
    series: [{}, ...series],
    cursor: { y: false },
  };
  plot(figure, options, uPlot.join(chart.lines.map((line) => [line.x, line.y])));
}
