// The commands. One table gives the buttons, the keys and the help.
(() => {
  const zones = new Set();  // the user's own names, to be offered again
  const selectedLines = () => view.data()?.lines.filter(line => view.selected().includes(line.id)) ?? [];
  const regionOf = line => view.data().regions[line.region];

  // A line that is still being drawn is selected by the time that the change has its turn.
  function onLines(action, details = {}) {
    const ids = view.selected(), page = view.page();
    return saving.change(action, () => ({lines: ids.length || view.page() !== page ? ids : view.selected(), ...details}));
  }

  // Whole regions step over a region, and other lines over a line.
  function move(way) {
    const ids = view.selected(), page = view.page();
    saving.change("move", () => {
      if (view.page() !== page) throw new Error("The page was turned before the lines were moved.");
      const all = view.data().lines, own = all.filter(line => ids.includes(line.id));
      const whole = all.every(line => own.includes(line) || !own.some(other => other.region === line.region));
      const next = all[all.indexOf(own.at(way < 0 ? 0 : -1)) + way];
      if (!next) return {lines: ids, before: own[0]?.id};
      const passed = whole ? all.filter(line => line.region === next.region) : [next];
      return {lines: ids, before: way < 0 ? passed[0].id : all[all.indexOf(passed.at(-1)) + 1]?.id ?? null};
    }).then(() => view.select(view.selected()));
  }

  function selectRegions() {
    const regions = selectedLines().map(line => line.region);
    view.select(view.data().lines.filter(line => regions.includes(line.region)).map(line => line.id), false);
  }

  function nameZone() {
    for (const region of view.data().regions) if (region.own) zones.add(region.kind);
    dialogs.ask("Your own name for this zone. It keeps its role.", "", [...zones], name => {
      if (name) onLines("role", {name});
      if (name) zones.add(name);
    });
  }

  const setNumber = () => dialogs.ask("The number by which this page is cited. Leave it empty to have it worked out.",
    view.page().label ?? "", [], text => saving.change("label", {text}));

  // On to the next doubtful page, or when none is left, to the next that is not checked.
  async function check() {
    const page = view.page(), wasDoubtful = page.state === "doubtful";
    if (!await saving.change("check", {checked: true}) || view.page() !== page) return;
    const pages = view.neighbours(), index = pages.indexOf(page);
    const others = [...pages.slice(index + 1), ...pages.slice(0, index)].filter(other => other.lines != null);
    const next = others.find(other => other.state === "doubtful") ?? others.find(other => other.state !== "checked");
    if (next) view.go(next);
    if (!next) saving.notice("All pages are checked.");
    else if (wasDoubtful && next.state !== "doubtful") saving.notice("No doubtful page is left.");
  }

  const always = () => true, page = () => Boolean(view.data()?.editable);
  const some = () => page() && view.selected().length > 0, one = () => page() && view.selected().length === 1;
  const role = (key, label, name, colour) =>
    ({key, label, name, colour, usable: some, early: true, run: () => onLines("role", {name})});
  const SECTIONS = {
    "": [
      {key: "Enter", label: "Checked, next page", usable: page, run: check, primary: true},
      {key: "Ctrl+Z", label: "Undo", usable: saving.canUndo, run: saving.undo},
      {key: "Ctrl+Y", also: "Ctrl+Shift+Z", label: "Redo", usable: saving.canRedo, run: saving.redo},
      {key: "?", also: "؟", label: "All keys", usable: always, run: () => byId("help").showModal()},
    ],
    Role: [
      role("P", "Paragraph", "paragraph", "body"), role("V", "Verse", "verse", "body"),
      role("H", "Heading", "heading", "heading"), role("R", "Running head", "header", "head"),
      role("N", "Page number", "page-number", "head"), role("F", "Footnote", "footnote", "footnote"),
      role("M", "Margin note", "marginalia", "margin"), role("G", "Gloss", "gloss", "margin"),
      role("I", "Caption", "caption", "caption"), role("C", "Catchword", "catch-word", "catch"),
      role("E", "Footer", "footer", "head"), role("O", "Other", "other", "other"),
      {key: "Z", label: "Own zone name…", usable: some, run: nameZone},
      {key: "Y", label: "Same on similar pages…", usable: some, run: dialogs.similar},
    ],
    "Paragraphs and order": [
      {key: "A", label: "Select the whole region", usable: some, run: selectRegions},
      {key: "B", label: "Begin paragraph", usable: some, run: () => onLines("begin")},
      {key: "Shift+B", label: "Join paragraphs", usable: some, run: () => onLines("continue")},
      {key: "Alt+↑", label: "Read earlier", usable: some, run: () => move(-1)},
      {key: "Alt+↓", label: "Read later", usable: some, run: () => move(1)},
      {key: "Q", label: "Read after…", usable: some, run: shaping.readAfter},
    ],
    Lines: [
      {key: "T", label: "Type the text", usable: () => page() && view.data().lines.length > 0,
       run: () => listing.type(view.selected()[0] ?? view.data().lines[0].id)},
      {key: "D", label: "Draw a missed line", usable: page, run: shaping.drawLine},
      {key: "W", label: "Move the baseline", usable: one, run: shaping.adjust},
      {key: "X", label: "Split", usable: one, run: shaping.split},
      {key: "J", label: "Join", usable: some, run: () => onLines("join")},
      {key: "Del", also: "Backspace", label: "Delete", usable: some, run: () => onLines("delete")},
    ],
    Page: [
      {key: "K", label: "Set its number…", usable: page, run: setNumber},
      {key: "Shift+Enter", label: "Not checked", usable: () => view.page()?.state === "checked",
       run: () => saving.change("check", {checked: false})},
    ],
  };
  const OTHER_KEYS = {
    Selecting: [["click, ↑ ↓", "A line"], ["Shift", "All lines up to it"], ["Ctrl+click", "One more line"],
                ["Shift+drag", "The lines in a frame"], ["click its name", "A region"], ["Esc", "Nothing; then the overview"]],
    "With the mouse": [["drag a point", "Move a baseline"], ["drag in the list", "Change the order"]],
    Typing: [["Enter, ↓", "Save, next line"], ["Shift+Enter, ↑", "Save, line before"], ["Esc", "Save, and stop"]],
    Viewing: [["← →", "Turn the page"], ["+ − 0, wheel", "Zoom"], ["1 to 5", "Layers"], ["U", "Upright"],
              ["S, L", "The scan, the list"]],
  };
  const commands = Object.values(SECTIONS).flat();

  function button(command) {
    command.button = html("button", {class: command.primary ? "primary" : "", "aria-keyshortcuts": command.key},
      command.label, html("kbd", {"aria-hidden": true}, command.key));
    if (command.colour) command.button.dataset.role = command.colour;
    command.button.onclick = () => {
      shaping.cancel();
      command.run();
    };
    return command.button;
  }

  function helpSection([title, keys]) {
    return html("div", {}, html("h3", {}, title || "General"), ...keys.map(([key, label]) => html("p", {}, label, html("kbd", {}, key))));
  }

  function nameOf(event) {
    if (["?", "؟"].includes(event.key)) return event.key;
    const key = {ArrowUp: "↑", ArrowDown: "↓", Delete: "Del"}[event.key] ?? keyOf(event);
    return [(event.ctrlKey || event.metaKey) && "Ctrl", event.altKey && "Alt", event.shiftKey && "Shift",
            key.length === 1 ? key.toUpperCase() : key].filter(Boolean).join("+");
  }

  addEventListener("keydown", event => {
    if (!view.page() || event.target.closest("textarea, dialog")) return;
    const name = nameOf(event), command = commands.find(({key, also}) => name === key || name === also);
    if (!event.ctrlKey && !event.metaKey && shaping.key(event)) return event.preventDefault();
    if (name === "Escape" && view.selected().length) {
      event.preventDefault();
      return view.select([]);
    }
    if (!command || (name === "Enter" && event.target.closest("a, button"))) return;
    event.preventDefault();
    // A key that is held down must not check or delete what nobody has seen.
    if (event.repeat && !name.startsWith("Alt")) return;
    if (command.usable() || (command.early && page())) command.button.onclick();
    else if ([some, one].includes(command.usable)) saving.notice(`Select ${command.usable === one ? "one" : "a"} line first.`);
  }, {capture: true});

  // After a click, Enter still checks the page, and does not press the same button again.
  byId("view").addEventListener("click", event => event.detail && event.target.closest("button")?.blur());

  hooks.changed = () => {
    const kinds = new Set(selectedLines().map(line => regionOf(line).kind));
    for (const {button, usable, name} of commands) {
      button.disabled = !usable();
      if (name) button.ariaPressed = kinds.has(name);
    }
    shaping.draw();
  };

  // Thumbnails follow the corrections in the background.
  addEventListener("hashchange", async () => {
    if (view.page()) return;
    const {pages} = await saving.askInTurn("overview").catch(() => ({pages: []}));
    const fresh = new Map(pages.map(page => [page.id, page]));
    for (const page of REPORT.pages) Object.assign(page, fresh.get(page.id));
    overview.renew();
  });

  byId("commands").append(...Object.entries(SECTIONS).flatMap(([title, own]) =>
    [title && html("h3", {}, title), ...own.map(button)].filter(Boolean)));
  byId("keys").append(...[
    ...Object.entries(SECTIONS).map(([title, own]) => [title, own.map(({key, label}) => [key, label])]),
    ...Object.entries(OTHER_KEYS)].map(helpSection));
  byId("order").value = "pages";
  overview.renew();
  if (!location.hash && REPORT.first != null) history.replaceState(null, "", pageLink({id: REPORT.first}));
})();
