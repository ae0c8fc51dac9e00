// The page view: loading a page, paging in the overview's order, switches and keys. The address names the page.
const view = (() => {
  const ZOOM_STEP = 1.4, LAYERS = ["regions", "polygons", "baselines", "order", "binarized"];
  const switches = Object.fromEntries([...byId("tools").querySelectorAll("input")].map(input => [input.name, input]));
  let page = null, data = null, selected = [];

  const neighbours = () => overview.listed().includes(page) ? overview.listed() : REPORT.pages;
  const turn = () => stage.turn(switches.upright.checked ? page.angle ?? 0 : 0);

  function route() {
    const id = new URLSearchParams(location.hash.slice(1)).get("page"), last = page;
    page = REPORT.pages.find(candidate => candidate.id === id) ?? null;
    document.title = `${page ? `${page.name} · ` : ""}${REPORT.title} · arabline report`;
    byId("overview").hidden = page !== null;
    byId("view").hidden = page === null;
    if (!page) overview.show(last);
    else if (page !== last) open();
  }

  function describe() {
    const pages = neighbours(), index = pages.indexOf(page);
    byId("name").textContent = page.name;
    byId("position").textContent = `${(index + 1).toLocaleString("en")} of ${pages.length.toLocaleString("en")}`;
    byId("previous").disabled = index === 0;
    byId("next").disabled = index === pages.length - 1;
    byId("state").replaceChildren(badge(page));
    byId("facts").textContent = facts(page);
    byId("reasons").textContent = byId("reasons").title = page.reasons.join(" ");
    byId("reasons").className = page.state;
  }

  function open() {
    show(null, page.key ? "" : ["This page has no image to show.", ...page.reasons].join(" "));
    if (page.key) hooks.load(page);
  }

  // A page that is opened from disk may load scripts, but not fetch data.
  hooks.load = ({key}) => {
    const script = document.head.appendChild(html("script", {src: `${REPORT.folder}/${key}.js`}));
    script.onload = () => script.remove();
    script.onerror = () => {
      script.remove();
      if (page?.key === key) show(null, `This page's data is missing. Keep the report in its workspace, beside the folder ${
        REPORT.folder}, or write it again with "arabline report".`);
    };
  };

  function show(shown, message = "") {
    byId("message").textContent = message;
    byId("message").hidden = !message;
    selected = [];
    lines.show(null);
    update(shown);
    turn();
  }

  // Another version of the open page. The zoom and the selection stay.
  function update(shown) {
    data = shown;
    describe();
    stage.show(data, page.angle ?? 0);
    if (data) {
      switches.binarized.disabled = !data.binarized.length;
      lines.update(data, page.angle ?? 0);
    }
    applySwitches();
    select(selected, false);
  }

  function applySwitches() {
    const listing = Boolean(data?.lines.length) && switches.lines.checked;
    byId("lines").hidden = !listing;
    byId("stage").toggleAttribute("hidden", !data || (listing && !switches.scan.checked));
    for (const name of LAYERS) stage.showLayer(name, switches[name].checked);
  }

  // The selection is a list of the lines' ids. The last is the one that was picked last.
  function select(ids, reveal = true) {
    const known = new Map(data?.lines.map(line => [line.id, line]));
    selected = [...new Set(ids)].filter(id => known.has(id));
    if (data) stage.select(selected.map(id => known.get(id)), reveal);
    lines.select(selected, reveal);
    hooks.changed();
  }

  const indexOf = id => data?.lines.findIndex(line => line.id === id) ?? -1;

  // As in any list, Shift takes all lines from the first one picked, and Ctrl adds or removes one.
  function pick(index, {shiftKey, ctrlKey, metaKey}) {
    if (!data?.lines.length) return;
    index = clamp(index, 0, data.lines.length - 1);
    const {id} = data.lines[index], first = indexOf(selected[0]);
    if (ctrlKey || metaKey) return select(selected.includes(id) ? selected.filter(other => other !== id) : [...selected, id]);
    if (!shiftKey || first < 0) return select([id]);
    const range = data.lines.slice(Math.min(first, index), Math.max(first, index) + 1).map(line => line.id);
    select(first < index ? range : range.reverse());
  }

  function pickRegion(index, {shiftKey, ctrlKey, metaKey}) {
    const ids = data.lines.filter(line => line.region === index).map(line => line.id);
    select(shiftKey || ctrlKey || metaKey ? [...selected, ...ids] : ids, false);
  }

  // Paging leaves no history, so that the browser's Back leads to the overview.
  function go(target) {
    if (target === page) return;
    page = target;
    open();
    location.replace(pageLink(target));
  }

  function step(count) {
    const pages = neighbours();
    go(pages[clamp(pages.indexOf(page) + count, 0, pages.length - 1)]);
  }

  const KEYS = {
    ArrowLeft: () => step(-1), ArrowRight: () => step(1), PageUp: () => step(-1), PageDown: () => step(1),
    Home: () => step(-Infinity), End: () => step(Infinity),
    ArrowUp: event => pick(indexOf(selected.at(-1)) - 1, event),
    ArrowDown: event => pick(indexOf(selected.at(-1)) + 1, event),
    "+": () => stage.zoom(ZOOM_STEP), "=": () => stage.zoom(ZOOM_STEP), "-": () => stage.zoom(1 / ZOOM_STEP), 0: stage.fit,
    Escape: () => byId("back").click(),
  };
  for (const input of Object.values(switches)) {
    KEYS[input.dataset.key] = () => input.click();
    input.onchange = () => {
      const otherPane = {scan: switches.lines, lines: switches.scan}[input.name];
      if (otherPane && !input.checked) otherPane.checked = true;
      applySwitches();
      if (!LAYERS.includes(input.name)) turn();
    };
  }
  addEventListener("keydown", event => {
    const action = KEYS[keyOf(event)] ?? KEYS[event.code.replace("Digit", "")];
    if (!page || !action || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.defaultPrevented || event.target.closest("textarea, dialog")) return;
    event.preventDefault();
    action(event);
  });
  byId("previous").onclick = KEYS.ArrowLeft;
  byId("next").onclick = KEYS.ArrowRight;
  byId("zoom-in").onclick = KEYS["+"];
  byId("zoom-out").onclick = KEYS["-"];
  byId("zoom-fit").onclick = stage.fit;
  addEventListener("hashchange", route);
  window.receivePage = (key, received) => { if (page?.key === key) show(received); };
  return {route, go, show, update, select, pick, pickRegion, neighbours,
          page: () => page, data: () => data, selected: () => selected};
})();
