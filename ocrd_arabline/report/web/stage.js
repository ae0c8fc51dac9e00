// The scan with its layers. All of it is drawn in the scan's coordinates, and one transform turns, zooms and moves it.
const stage = (() => {
  const MARGIN = 12, MAX_SCALE = 16, DRAG = 4;
  const root = byId("stage"), sheet = byId("sheet"), pointers = new Map();
  let data = null, angle = 0, scale = 1, left = 0, top = 0, fitted = true, dragged = 0;

  const pageBox = () => boxOf([[0, 0], [data.size[0], 0], data.size, [0, data.size[1]]], angle);
  const fittingScale = box =>
    Math.max(1e-3, Math.min((root.clientWidth - 2 * MARGIN) / box.width, (root.clientHeight - 2 * MARGIN) / box.height));

  function place() {
    if (!data) return;
    const box = pageBox();
    left = clamp(left, 4 * MARGIN - scale * (box.x + box.width), root.clientWidth - 4 * MARGIN - scale * box.x);
    top = clamp(top, 4 * MARGIN - scale * (box.y + box.height), root.clientHeight - 4 * MARGIN - scale * box.y);
    sheet.setAttribute("transform", `translate(${left} ${top}) scale(${scale}) rotate(${angle})`);
    sheet.style.setProperty("--pixel", `${1 / scale}px`);
    byId("zoom-fit").textContent = `${Math.round(100 * scale)}%`;
  }

  function centre(box) {
    left = root.clientWidth / 2 - scale * (box.x + box.width / 2);
    top = root.clientHeight / 2 - scale * (box.y + box.height / 2);
    place();
  }

  function fit() {
    fitted = true;
    if (!data || !root.clientWidth) return;
    scale = fittingScale(pageBox());
    centre(pageBox());
  }

  function zoom(factor, x = root.clientWidth / 2, y = root.clientHeight / 2) {
    if (!data || !root.clientWidth) return;
    const least = fittingScale(pageBox());
    factor = clamp(scale * factor, least / 2, Math.max(least, MAX_SCALE)) / scale;
    fitted = false;
    scale *= factor;
    left = x - factor * (x - left);
    top = y - factor * (y - top);
    place();
  }

  // A number at the right end of each line, joined in the order of reading.
  function readingOrder(lines, pageAngle) {
    const boxes = lines.map((line, index) => ({line, index, heading: headingOf(line, pageAngle)}))
      .filter(({line}) => line.polygon.length).map(item => ({...item, ...boxOf(item.line.polygon, -item.heading)}));
    const heights = boxes.map(box => box.height).sort((a, b) => a - b);
    const radius = Math.min(0.34 * heights[heights.length >> 1], Math.max(...data.size) / 60);
    const marks = boxes.map(({x, y, width, height, heading, index}) => {
      const end = new DOMMatrix().rotate(heading).transformPoint({x: x + width + radius, y: y + height / 2});
      return {x: end.x, y: end.y, number: index + 1};
    });
    return [svg("polyline", {points: marks.map(({x, y}) => [x, y]).join(" ")}), ...marks.map(({x, y, number}) =>
      svg("g", {transform: `translate(${x} ${y}) rotate(${-pageAngle})`}, svg("circle", {r: radius}),
        svg("text", {"font-size": radius * (number < 100 ? 1.2 : 0.9)}, String(number))))];
  }

  const regionTitle = region =>
    `${region.kind} (${region.id})${region.confidence == null ? "" : `, confidence ${percent(region.confidence)}`}`;

  // The name of each region but plain paragraphs and rules, above its left corner.
  function roleLabels(regions, pageAngle) {
    const size = Math.max(...data.size) / clamp(data.lines.length / 2, 65, 130);  // smaller on a crowded page
    return regions.filter(({kind, polygon}) => polygon.length && !["paragraph", "text", "separator"].includes(kind))
      .map(({kind, role, polygon}) => {
        const {x, y} = boxOf(polygon, pageAngle);
        return svg("text", {"data-role": role, "font-size": size, "stroke-width": size / 4, x, y: y - size / 4,
                            transform: `rotate(${-pageAngle})`}, kind);
      });
  }

  function show(shown, pageAngle) {
    const sameScan = data && data.scan === shown?.scan;
    data = shown;
    if (!data) return sheet.replaceChildren();
    const polygon = (points, attributes, title) =>
      svg("polygon", {points: points.join(" "), ...attributes}, title && svg("title", {}, title));
    if (!sameScan) {
      sheet.replaceChildren(
        svg("g", {class: "scan"}, svg("rect", {width: data.size[0], height: data.size[1], fill: "#fff"}), scanImage(data)));
    }
    while (sheet.children[1]) sheet.children[1].remove();
    sheet.append(
      svg("g", {class: "binarized"}),
      svg("g", {class: "regions"}, data.border?.length && polygon(data.border, {class: "border"}),
        ...data.regions.map((region, index) => polygon(region.polygon,
          {"data-role": region.role, "data-region": index, class: region.uncertain ? "uncertain" : ""}, regionTitle(region))),
        ...data.regions.flatMap(region => region.cells).map(cell =>
          polygon(cell.polygon, {class: "cell"}, `Row ${cell.row + 1}, column ${cell.column + 1}`)),
        ...roleLabels(data.regions, pageAngle)),
      svg("g", {class: "polygons"}, ...data.lines.map((line, index) =>
        polygon(line.polygon, {"data-line": index, "data-role": data.regions[line.region].role,
                               class: line.uncertain ? "uncertain" : ""}, lineTitle(line, index)))),
      svg("g", {class: "baselines"}, ...data.lines.map(line => svg("polyline", {points: line.baseline.join(" ")}))),
      svg("g", {class: "selection"}),
      svg("g", {class: "order"}, ...readingOrder(data.lines, pageAngle)),
      svg("g", {class: "tool"}));
  }

  const lineTitle = (line, index) =>
    `Line ${index + 1} (${line.id})${line.confidence == null ? "" : `, confidence ${percent(line.confidence)}`}`;

  // The binarized images are loaded only when they are asked for. Those of regions and lines lie on the page's.
  function showLayer(name, shown) {
    const layer = sheet.querySelector(`:scope > .${name}`);
    if (!layer) return;
    layer.style.display = shown ? "" : "none";
    if (name === "binarized" && shown && data.binarized.length && !layer.firstChild) {
      layer.append(svg("rect", {width: data.size[0], height: data.size[1], fill: "#fff"}),
        ...data.binarized.map(({image, size, matrix, clip}) => svg("g",
          clip?.length ? {style: `clip-path: path("M${clip.join(" ")}Z") view-box`} : {},
          svg("image", {href: image, width: size[0], height: size[1], transform: `matrix(${matrix})`,
                        preserveAspectRatio: "none"}))));
    }
  }

  function turn(degrees) {
    angle = degrees;
    fit();
  }

  function select(chosen, reveal) {
    const points = chosen.at(-1)?.polygon;
    sheet.querySelector(".selection").replaceChildren(...chosen.map(line => svg("polygon", {points: line.polygon.join(" ")})));
    if (!reveal || !points?.length || fitted) return;
    const box = boxOf(points, angle), x = left + scale * (box.x + box.width / 2), y = top + scale * (box.y + box.height / 2);
    if (x !== clamp(x, 0, root.clientWidth) || y !== clamp(y, 0, root.clientHeight)) centre(box);
  }

  function within(event) {
    const box = root.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  root.addEventListener("wheel", event => {
    event.preventDefault();
    zoom(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 4 : 1), -150, 150) / 400), ...within(event));
  }, {passive: false});
  root.ondblclick = event => zoom(2, ...within(event));
  root.onpointerdown = event => {
    if (event.button) return;
    pointers.set(event.pointerId, within(event));
    dragged = 0;
  };
  addEventListener("pointermove", event => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = within(event), other = [...pointers.values()].find(pointer => pointer !== before);
    const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    pointers.set(event.pointerId, now);
    dragged += distance(now, before);
    if (other) return zoom(distance(now, other) / distance(before, other) || 1, ...other);
    if (dragged < DRAG) return;
    fitted = false;
    left += now[0] - before[0];
    top += now[1] - before[1];
    place();
  });
  for (const name of ["pointerup", "pointercancel"]) addEventListener(name, event => pointers.delete(event.pointerId));
  root.onclick = event => {
    const {line, region} = event.target.dataset;
    if (dragged >= DRAG || !data) return;
    if (line) view.pick(Number(line), event);
    else if (region) view.pickRegion(Number(region), event);
    else view.select([]);
  };
  new ResizeObserver(() => fitted ? fit() : place()).observe(byId("panes"));
  return {show, showLayer, turn, fit, zoom, select};
})();
