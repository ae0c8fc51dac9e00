// What the overview and the page view share. Names and text enter the document only as text nodes and attributes.
const STATES = {
  failed: "Failed", doubtful: "Doubtful", pending: "Not processed", empty: "No lines", unrated: "Not rated",
  corrected: "Corrected", fine: "Fine", checked: "Checked",
};
// What `arabline review` replaces: load(page) fetches a page's data, text(row, line) shows a line's text, and
// changed() follows each change of what is shown or selected.
const hooks = {changed() {}};
const byId = id => document.getElementById(id);
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const folded = text => text.normalize("NFKC").toLowerCase();
// Rounded down, so that a doubtful page never shows the figure at which pages are fine.
const percent = share => `${Math.floor(100 * share + 1e-6)}%`;

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}
const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function duration(seconds) {
  if (seconds < 100) return `${seconds.toFixed(1)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function facts(page) {
  return [
    page.label == null ? "" : `page \u2068${page.label}\u2069`,
    page.lines == null ? "" : counted(page.lines, "line"),
    page.angle == null ? "" : `${Math.abs(page.angle) > 45 ? "turned" : "skew"} ${Number(page.angle.toFixed(1))}°`,
    page.seconds == null ? "" : duration(page.seconds),
  ].filter(Boolean).join(" · ");
}

function badge(page) {
  const figure = page.confidence == null ? "" : ` ${percent(page.confidence)}`;
  return html("span", {class: `badge ${page.state}`, title: figure && `Confidence${figure}`}, STATES[page.state] + figure);
}

// An Arabic or Persian keyboard types other letters and digits, so for those the key's place counts.
const keyOf = ({key, code}) => /^[ -~]$/.test(key) ? key.toLowerCase()
  : /^(Key|Digit)/.test(code) ? code.at(-1).toLowerCase() : key;

const pageLink = page => `#${new URLSearchParams({page: page.id})}`;

// The box around points as seen after turning them clockwise.
function boxOf(points, degrees = 0) {
  const turn = new DOMMatrix().rotate(degrees);
  const turned = points.map(([x, y]) => turn.transformPoint({x, y}));
  const xs = turned.map(point => point.x), ys = turned.map(point => point.y);
  const x = Math.min(...xs), y = Math.min(...ys);
  return {x, y, width: Math.max(1, Math.max(...xs) - x), height: Math.max(1, Math.max(...ys) - y)};
}

// A line's direction in degrees clockwise, with its text upright.
function headingOf(line, pageAngle) {
  if (line.baseline.length < 2) return -pageAngle;
  const [x0, y0] = line.baseline[0], [x1, y1] = line.baseline.at(-1);
  return Math.atan2(y1 - y0, x1 - x0) * 180 / Math.PI;
}

const scanImage = data =>
  data.scan && svg("image", {href: data.scan, width: data.size[0], height: data.size[1], preserveAspectRatio: "none"});
