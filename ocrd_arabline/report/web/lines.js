// The list of straight lines with their text.
const lines = (() => {
  const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/, LETTER = /\p{L}/u;
  const SHORT_PAGE = 0.35;
  const list = byId("lines");

  // For a line without a straight image: its piece of the scan, turned level.
  function cutOut(line, data, pageAngle) {
    const heading = headingOf(line, pageAngle), box = boxOf(line.polygon.length ? line.polygon : [[0, 0]], -heading);
    return svg("svg", {viewBox: [box.x, box.y, box.width, box.height].join(" "), preserveAspectRatio: "xMaxYMid meet"},
      svg("title", {}, "Cut from the scan: this line has no straight image"),
      svg("g", {transform: `rotate(${-heading})`}, scanImage(data)));
  }

  // Arabic that begins with a Latin word or a number is still right to left, so dir="auto" will not do.
  function text(line) {
    const dir = LETTER.test(line.text) && !RIGHT_TO_LEFT.test(line.text) ? "ltr" : "rtl";
    return html("div", {class: "text", dir}, line.text);
  }

  function row(line, index, data, pageAngle, share) {
    const straight = line.image && html("img", {src: line.image, alt: "", loading: "lazy"});
    if (straight) straight.onerror = () => straight.replaceWith(cutOut(line, data, pageAngle));
    const classes = [line.text != null && "read", line.uncertain && "uncertain"].filter(Boolean).join(" ");
    const item = html("li", {class: classes, "data-line": index},
      html("div", {class: "number", title: line.id}, String(index + 1),
        line.confidence != null && html("small", {title: "Confidence"}, percent(line.confidence))),
      html("div", {class: "strip", style: `--width: ${100 * share}%`}, straight || cutOut(line, data, pageAngle)),
      line.text != null && text(line));
    item.onclick = () => view.select(index);
    return item;
  }

  // All lines are shown at one scale, at which the longest fills the pane.
  function show(data, pageAngle) {
    list.replaceChildren();
    list.scrollTop = 0;
    if (!data) return;
    const lengths = data.lines.map(line => line.polygon.length ? boxOf(line.polygon, -headingOf(line, pageAngle)).width : 1);
    const longest = Math.max(SHORT_PAGE * Math.min(...data.size), ...lengths);
    data.lines.forEach((line, index) => {
      if (line.region !== data.lines[index - 1]?.region) {
        list.append(html("li", {class: "heading"}, data.regions[line.region].kind));
      }
      list.append(row(line, index, data, pageAngle, Math.max(0.04, lengths[index] / longest)));
    });
  }

  function select(index) {
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    const item = list.querySelector(`[data-line="${index}"]`);
    item.setAttribute("aria-current", true);
    item.scrollIntoView({block: "nearest"});
  }

  return {show, select};
})();
