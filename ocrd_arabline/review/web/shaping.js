// What is done by pointing at the scan: moving a baseline's points, drawing and splitting a line, and selecting by a frame.
const shaping = (() => {
  const DRAG = 6;  // pixels on the screen; less is a click
  const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
  const root = byId("stage"), sheet = byId("sheet");
  // A tool has a `hint` and `draw()`, and may have `press(point, event)`, `release(point, dragged)`, `nudge(dx, dy)` and `keys`.
  let tool = null, cursor = null, pressed = null, swallowClick = false;

  function carried(matrix, [x, y]) {
    const point = new DOMPoint(x, y).matrixTransform(matrix);
    return [point.x, point.y];
  }
  const onScreen = point => carried(sheet.getScreenCTM(), point);
  const onScan = point => carried(sheet.getScreenCTM().inverse(), point);
  const nudged = (point, dx, dy) => onScan(onScreen(point).map((value, axis) => value + [dx, dy][axis]));
  const apart = (a, b) => Math.hypot(...onScreen(a).map((value, axis) => value - onScreen(b)[axis]));
  const halfway = (a, b) => a.map((value, axis) => (value + b[axis]) / 2);
  const path = points => svg("polyline", {points: points.join(" ")});
  const dot = ([cx, cy], attributes = {}) => svg("circle", {cx, cy, ...attributes});
  const selectedLine = () => view.selected().length === 1 && view.data().lines.find(line => line.id === view.selected()[0]);
  // An outline needs the page's analysis, which can be made while the person is still pointing.
  const prepare = () => saving.ask("prepare", {page: view.page().id}).catch(() => {});

  function draw() {
    if (tool && tool.page !== view.page()) return use(null);
    sheet.querySelector(".tool")?.replaceChildren(...(tool ? tool.draw() : handles()));
  }

  function use(next) {
    if (tool?.hint || next?.hint) saving.notice(next?.hint ?? "", {lasting: true});
    tool = next && {...next, page: view.page()};
    root.classList.toggle("pointing", Boolean(tool?.hint));
    draw();
  }

  function finish(action, details) {
    use(null);
    return saving.change(action, details);
  }

  // The points of the selected baseline, and fainter ones between them, which become points when they are dragged.
  function handles() {
    const points = selectedLine()?.baseline ?? [];
    return [...points.slice(1).map((point, index) => dot(halfway(point, points[index]), {class: "between", "data-after": index})),
            ...points.map((point, index) => dot(point, {"data-point": index}))];
  }

  function dragPoint({point, after}) {
    const {id, baseline} = selectedLine(), index = point ? Number(point) : Number(after) + 1;
    const points = () => baseline.toSpliced(index, point ? 1 : 0, cursor);
    prepare();
    use({draw: () => [path(points()), ...points().map(point => dot(point))],
         release: (_, dragged) => dragged ? finish("baseline", {lines: [id], points: points()}) : use(null)});
  }

  function adjust() {
    const {id, baseline} = selectedLine();
    if (!baseline.length) return saving.notice("This line has no baseline. Delete it, and draw it with D.");
    let points = baseline, active = points.length;  // one past the last means all of them
    const isActive = index => active === index || active === points.length;
    prepare();
    use({
      hint: "The arrows move the baseline, with Shift farther. Tab picks a single point. Enter saves, Esc cancels.",
      draw: () => [path(points), ...points.map((point, index) => dot(point, {class: isActive(index) ? "active" : ""}))],
      nudge: (dx, dy) => { points = points.map((point, index) => isActive(index) ? nudged(point, dx / 4, dy / 4) : point); },
      press: point => { active = points.reduce((best, other, index) => apart(other, point) < apart(points[best], point) ? index : best, 0); },
      release: (point, dragged) => { if (dragged) points = points.with(active, point); },
      keys: {
        Tab: ({shiftKey}) => { active = (active + (shiftKey ? points.length : 1)) % (points.length + 1); },
        Enter: () => points === baseline ? use(null) : finish("baseline", {lines: [id], points}),
      },
    });
  }

  function drawLine() {
    const points = [], baseline = selectedLine()?.baseline, page = view.page();
    const add = point => points.length && apart(points.at(-1), point) < DRAG ? false : points.push(point);

    async function end() {
      if (points.length < 2) return;
      const known = view.data().lines.map(line => line.id);
      view.select([]);
      if (await finish("draw", {points}) && view.page() === page && !view.selected().length) {
        view.select(view.data().lines.map(line => line.id).filter(id => !known.includes(id)));
      }
    }

    cursor = baseline?.at(-1) ?? view.data().size.map(side => side / 2);
    prepare();
    use({
      hint: "Drag along the baseline; or click its points (or use the arrows and Space), and press Enter. Esc cancels.",
      draw: () => [path([...points, cursor]), ...points.map(point => dot(point)), dot(cursor, {class: "active"})],
      press: point => add(point) || end(),  // a second click on the last point ends the line
      release: (point, dragged) => dragged && add(point) && points.length === 2 && end(),
      keys: {" ": () => add(cursor), Enter: () => { if (points.length === 1) add(cursor); end(); }},
    });
  }

  function split() {
    const line = selectedLine(), heading = headingOf(line, view.page().angle ?? 0), box = boxOf(line.polygon, -heading);
    const turn = new DOMMatrix().rotate(heading), cut = () => finish("split", {lines: [line.id], points: [cursor]});
    cursor = carried(turn, [box.x + box.width / 2, box.y + box.height / 2]);
    use({
      hint: "Click where to cut the line; or move the mark with the arrows, and press Enter. Esc cancels.",
      draw: () => [path([box.y, box.y + box.height].map(y => carried(turn, [carried(turn.inverse(), cursor)[0], y])))],
      release: cut, keys: {Enter: cut},
    });
  }

  function readAfter() {
    const ids = view.selected();
    use({
      hint: "Click the line after which the selected ones are read. Esc cancels.",
      draw: () => [],
      press: (_, {target: {dataset: {line}}}) =>
        line && finish("move", {lines: ids, before: view.data().lines[Number(line) + 1]?.id ?? null}),
    });
  }

  // Selects the lines whose middle lies in a frame.
  function frame(start) {
    const sides = axis => [start, cursor].map(point => onScreen(point)[axis]).sort((a, b) => a - b);
    const holds = point => onScreen(point).every((value, axis) => value === clamp(value, ...sides(axis)));
    const middle = ({x, y, width, height}) => [x + width / 2, y + height / 2];
    use({
      draw: () => [svg("polygon", {points: [[0, 0], [1, 0], [1, 1], [0, 1]].map(([i, j]) =>
        onScan([sides(0)[i], sides(1)[j]])).join(" ")})],
      release: (_, dragged) => {
        use(null);
        swallowClick = dragged;
        const inside = view.data().lines.filter(line => line.polygon.length && holds(middle(boxOf(line.polygon))));
        if (dragged) view.select([...view.selected(), ...inside.map(line => line.id)], false);
      },
    });
  }

  // Returns whether a tool took the key. While one is in use, only zooming goes on as usual.
  function key(event) {
    if (!tool || "+=-0".includes(event.key)) return false;
    const arrow = ARROWS[event.key]?.map(way => way * (event.shiftKey ? 40 : 4));
    if (event.key === "Escape") use(null);
    else if (arrow && tool.nudge) tool.nudge(...arrow);
    else if (arrow && cursor) cursor = nudged(cursor, ...arrow);
    else tool.keys?.[event.key]?.(event);
    draw();
    return true;
  }

  // These listeners come before the stage's own, which would move the page or select a line.
  const listen = (target, name, listener) => target.addEventListener(name, listener, {capture: true});
  listen(root, "pointerdown", event => {
    if (event.button || !view.data()) return;
    cursor = onScan([event.clientX, event.clientY]);
    if (!tool && event.target.matches(".tool circle")) dragPoint(event.target.dataset);
    else if (!tool && event.shiftKey) frame(cursor);
    swallowClick = Boolean(tool);
    if (!tool) return;
    event.stopPropagation();
    pressed = cursor;
    tool.press?.(cursor, event);
    if (tool?.hint) draw();
  });
  listen(window, "pointermove", event => {
    if (!tool || !(pressed || root.contains(event.target))) return;
    cursor = onScan([event.clientX, event.clientY]);
    draw();
  });
  listen(window, "pointerup", () => {
    const start = pressed;
    pressed = null;
    if (!start || !tool) return;
    tool.release?.(cursor, apart(start, cursor) >= (tool.hint ? DRAG : 2));
    draw();
  });
  for (const name of ["click", "dblclick"]) listen(root, name, event => swallowClick && event.stopPropagation());
  return {draw, key, adjust, drawLine, split, readAfter, cancel: () => use(null)};
})();
