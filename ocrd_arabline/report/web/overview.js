// The grid of thumbnails. Only the cards near the window exist, so the number of pages costs nothing.
const overview = (() => {
  const CARD_WIDTH = 230, CARD_HEIGHT = 366, GAP = 6, NAME_END = 12;
  const rank = page => Object.keys(STATES).indexOf(page.state);
  const ORDERS = {
    worst: (a, b) => rank(a) - rank(b) || (a.confidence ?? 0) - (b.confidence ?? 0),
    pages: () => 0,
    skew: (a, b) => Math.abs(b.angle ?? 0) - Math.abs(a.angle ?? 0),
    lines: (a, b) => (a.lines ?? 0) - (b.lines ?? 0),
    time: (a, b) => (b.seconds ?? 0) - (a.seconds ?? 0),
  };
  const scroller = byId("scroller"), grid = byId("grid"), cards = new Map();
  let listed = [], state = "", columns = 1;

  // Names mostly differ at their end, so a long one loses its middle. Cutting would break up right-to-left words.
  function name(page) {
    const cut = /^[ -~]*$/.test(page.name) ? Math.max(0, page.name.length - NAME_END) : page.name.length;
    return html("h2", {}, ...[page.name.slice(0, cut), page.name.slice(cut)].map(part => html("bdi", {dir: "ltr"}, part)));
  }

  function card(page) {
    const picture = page.thumbnail ? html("img", {src: `${REPORT.folder}/${page.key}.thumb.jpg`, alt: ""}) : "No image";
    return html("a", {class: `card ${page.state}`, href: pageLink(page), title: [page.name, ...page.reasons].join("\n")},
      html("div", {class: "thumbnail"}, picture), badge(page), name(page),
      html("p", {class: "facts quiet"}, facts(page)), html("p", {class: "reasons"}, page.reasons.join(" ")));
  }

  function draw() {
    if (!grid.clientWidth) return;
    columns = Math.max(1, Math.floor(grid.clientWidth / CARD_WIDTH));
    grid.style.height = `${Math.ceil(listed.length / columns) * CARD_HEIGHT}px`;
    const width = grid.clientWidth / columns;
    const first = Math.max(0, Math.floor(scroller.scrollTop / CARD_HEIGHT) - 1) * columns;
    const end = Math.min(listed.length, Math.ceil((scroller.scrollTop + scroller.clientHeight) / CARD_HEIGHT + 1) * columns);
    for (const [index, node] of cards) {
      if (index < first || index >= end) cards.delete(index) && node.remove();
    }
    for (let index = end - 1; index >= first; index--) {
      if (!cards.has(index)) cards.set(index, grid.insertBefore(card(listed[index]), cards.get(index + 1) ?? null));
      Object.assign(cards.get(index).style, {
        left: `${index % columns * width + GAP}px`, top: `${Math.floor(index / columns) * CARD_HEIGHT + GAP}px`,
        width: `${width - 2 * GAP}px`, height: `${CARD_HEIGHT - 2 * GAP}px`,
      });
    }
  }

  function list() {
    const sought = folded(byId("search").value.trim());
    listed = REPORT.pages
      .filter(page => (!state || page.state === state) && (!sought || folded(`${page.name}\n${page.id}`).includes(sought)))
      .sort(ORDERS[byId("order").value]);
    for (const button of byId("states").children) button.setAttribute("aria-pressed", button.value === state);
    byId("nothing").hidden = listed.length > 0;
    cards.clear();
    grid.replaceChildren();
    scroller.scrollTop = 0;
    draw();
  }

  // Show the grid, with the card of `page` in sight.
  function show(page) {
    draw();
    const index = listed.indexOf(page), top = Math.floor(index / columns) * CARD_HEIGHT;
    if (index >= 0) scroller.scrollTop = clamp(scroller.scrollTop, top + CARD_HEIGHT + 20 - scroller.clientHeight, top);
    draw();
    (cards.get(index) ?? scroller).focus({preventScroll: true});
  }

  function head() {
    const pages = REPORT.pages, count = wanted => pages.filter(page => page.state === wanted).length;
    const sum = field => pages.reduce((total, page) => total + (page[field] ?? 0), 0);
    const bad = count("failed") + count("doubtful"), open = count("pending") + count("unrated");
    byId("title").textContent = REPORT.title;
    byId("headline").textContent = bad || open
      ? `${bad.toLocaleString("en")} of ${counted(pages.length, "page")} ${bad === 1 ? "needs" : "need"} a look` +
        (open ? `; ${open.toLocaleString("en")} not ${count("pending") ? "processed" : "rated"}` : "")
      : `${counted(pages.length, "page")}, none doubtful or failed`;
    byId("totals").textContent = [counted(sum("lines"), "line"), sum("seconds") && `${duration(sum("seconds"))} of work`,
      REPORT.group, REPORT.written].filter(Boolean).join(" · ");
    byId("states").replaceChildren();
    for (const [value, label] of [["", "All"], ...Object.entries(STATES)]) {
      const number = value ? count(value) : pages.length;
      if (!number && value !== state) continue;
      const button = byId("states").appendChild(html("button", {value}, `${label} ${number.toLocaleString("en")}`));
      button.onclick = () => { state = value; list(); };
    }
  }

  function renew() {
    const top = scroller.scrollTop, focused = [...cards].find(([, node]) => node === document.activeElement)?.[0];
    head();
    list();
    scroller.scrollTop = top;
    draw();
    cards.get(focused)?.focus({preventScroll: true});
  }

  renew();
  byId("search").oninput = byId("order").onchange = list;
  scroller.onscroll = draw;
  new ResizeObserver(draw).observe(scroller);
  return {show, renew, listed: () => listed};
})();
