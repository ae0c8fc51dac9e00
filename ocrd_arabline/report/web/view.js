// The page view: loading a page, paging in the overview's order, switches and keys. The address names the page.
const view = (() => {
  const ZOOM_STEP = 1.4, LAYERS = ["regions", "polygons", "baselines", "order", "binarized"];
  const switches = Object.fromEntries([...byId("tools").querySelectorAll("input")].map(input => [input.name, input]));
  let page = null, data = null, selected = -1;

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

  function open() {
    const pages = neighbours(), index = pages.indexOf(page), key = page.key;
    byId("name").textContent = page.name;
    byId("position").textContent = `${(index + 1).toLocaleString("en")} of ${pages.length.toLocaleString("en")}`;
    byId("previous").disabled = index === 0;
    byId("next").disabled = index === pages.length - 1;
    byId("state").replaceChildren(badge(page));
    byId("facts").textContent = facts(page);
    byId("reasons").textContent = page.reasons.join(" ");
    byId("reasons").className = page.state;
    show(null, key ? "" : ["This page has no image to show.", ...page.reasons].join(" "));
    if (!key) return;
    const script = document.head.appendChild(html("script", {src: `${REPORT.folder}/${key}.js`}));
    script.onload = () => script.remove();
    script.onerror = () => {
      script.remove();
      if (page?.key === key) show(null, `This page's data is missing. Keep the report in its workspace, beside the folder ${
        REPORT.folder}, or write it again with "arabline report".`);
    };
  }

  function show(shown, message = "") {
    data = shown;
    selected = -1;
    byId("message").textContent = message;
    byId("message").hidden = !message;
    if (data) switches.binarized.disabled = !data.binarized.length;
    stage.show(data, page.angle ?? 0);
    lines.show(data, page.angle ?? 0);
    applySwitches();
    turn();
  }

  function applySwitches() {
    const listing = Boolean(data?.lines.length) && switches.lines.checked;
    byId("lines").hidden = !listing;
    byId("stage").toggleAttribute("hidden", !data || (listing && !switches.scan.checked));
    for (const name of LAYERS) stage.showLayer(name, switches[name].checked);
  }

  function select(index) {
    if (!data?.lines.length) return;
    selected = clamp(index, 0, data.lines.length - 1);
    stage.select(selected);
    lines.select(selected);
  }

  // Paging leaves no history, so that the browser's Back leads to the overview.
  function step(count) {
    const pages = neighbours(), target = pages[clamp(pages.indexOf(page) + count, 0, pages.length - 1)];
    if (target === page) return;
    page = target;
    open();
    location.replace(pageLink(target));
  }

  const KEYS = {
    ArrowLeft: () => step(-1), ArrowRight: () => step(1), PageUp: () => step(-1), PageDown: () => step(1),
    Home: () => step(-Infinity), End: () => step(Infinity),
    ArrowUp: () => select(selected - 1), ArrowDown: () => select(selected + 1),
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
  // An Arabic or Persian keyboard types other letters and digits, so the key's place counts too.
  addEventListener("keydown", event => {
    const action = KEYS[event.key] ?? KEYS[event.code.replace(/^(Key|Digit)/, "").toLowerCase()];
    if (!page || !action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
  byId("previous").onclick = KEYS.ArrowLeft;
  byId("next").onclick = KEYS.ArrowRight;
  byId("zoom-in").onclick = KEYS["+"];
  byId("zoom-out").onclick = KEYS["-"];
  byId("zoom-fit").onclick = stage.fit;
  addEventListener("hashchange", route);
  window.receivePage = (key, received) => { if (page?.key === key) show(received); };
  route();
  return {select};
})();
