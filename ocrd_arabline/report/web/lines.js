// The list of straight lines with their text. Rows outlive a change of their page, and so does what is typed in them.
const lines = (() => {
  const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/, LETTER = /\p{L}/u;
  const SHORT_PAGE = 0.35;
  const list = byId("lines");
  let rows = new Map();

  // For a line without a straight image: its piece of the scan, turned level.
  function cutOut(line, data, pageAngle) {
    const heading = headingOf(line, pageAngle), box = boxOf(line.polygon.length ? line.polygon : [[0, 0]], -heading);
    const viewBox = [box.x, box.y, box.width, box.height].join(" ");
    // The inner element hides the rest of the scan where the outer one has another shape than the line.
    return svg("svg", {viewBox, preserveAspectRatio: "xMaxYMid meet"},
      svg("title", {}, "Cut from the scan: this line has no straight image"),
      svg("svg", {...box, viewBox}, svg("g", {transform: `rotate(${-heading})`}, scanImage(data))));
  }

  function picture(line, data, pageAngle) {
    if (!line.image) return cutOut(line, data, pageAngle);
    const straight = html("img", {src: line.image, alt: "", loading: "lazy", draggable: false});
    straight.onerror = () => straight.replaceWith(cutOut(line, data, pageAngle));
    return straight;
  }

  // Arabic that begins with a Latin word or a number is still right to left, so dir="auto" will not do.
  const direction = text => LETTER.test(text) && !RIGHT_TO_LEFT.test(text) ? "ltr" : "rtl";

  function newRow() {
    const item = html("li", {}, html("div", {class: "number"}), html("div", {class: "strip"}));
    item.onclick = event => view.pick(Number(item.dataset.line), event);
    return item;
  }

  function fill(item, line, index, data, pageAngle, share) {
    const [number, strip] = item.children, shape = String([line.polygon, line.baseline]);
    item.dataset.line = index;
    item.classList.toggle("read", line.text != null);
    item.classList.toggle("uncertain", line.uncertain);
    number.title = line.id;
    number.replaceChildren(String(index + 1));
    if (line.confidence != null) number.append(html("small", {title: "Confidence"}, percent(line.confidence)));
    strip.style.setProperty("--width", `${100 * share}%`);
    if (strip.dataset.shape !== shape || (line.image && !strip.querySelector("img"))) {
      strip.replaceChildren(picture(line, data, pageAngle));
    }
    strip.dataset.shape = shape;
    hooks.text(item, line);
    return item;
  }

  function heading(region, index) {
    const name = region.kind + (region.continuation ? ", continued" : "");
    const item = html("li", {class: `heading ${region.uncertain ? "uncertain" : ""}`, "data-role": region.role}, name);
    item.onclick = event => view.pickRegion(index, event);
    return item;
  }

  // All lines are shown at one scale, at which the longest fills the pane.
  function update(data, pageAngle) {
    const lengths = data.lines.map(line => line.polygon.length ? boxOf(line.polygon, -headingOf(line, pageAngle)).width : 1);
    const longest = Math.max(SHORT_PAGE * Math.min(...data.size), ...lengths);
    rows = new Map(data.lines.map(line => [line.id, rows.get(line.id) ?? newRow()]));
    const items = data.lines.flatMap((line, index) => [
      line.region !== data.lines[index - 1]?.region && heading(data.regions[line.region], line.region),
      fill(rows.get(line.id), line, index, data, pageAngle, Math.max(0.04, lengths[index] / longest)),
    ]).filter(Boolean);
    // A row that is moved loses the focus, so those that are in place are left alone.
    for (const item of [...list.children]) if (!items.includes(item)) item.remove();
    items.forEach((item, index) => list.children[index] === item || list.insertBefore(item, list.children[index] ?? null));
  }

  function show(data, pageAngle) {
    rows.clear();
    list.replaceChildren();
    list.scrollTop = 0;
    if (data) update(data, pageAngle);
  }

  function select(ids, reveal) {
    for (const [id, item] of rows) item.ariaCurrent = ids.includes(id) ? "true" : null;
    if (reveal) rows.get(ids.at(-1))?.scrollIntoView({block: "nearest"});
  }

  hooks.text = (item, line) =>
    line.text != null && item.append(html("div", {class: "text", dir: direction(line.text)}, line.text));
  return {show, update, select, picture, direction, row: id => rows.get(id)};
})();
