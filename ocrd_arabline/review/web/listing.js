// What can be done in the list of lines: typing a line's text, and dragging lines to another place in the order.
const listing = (() => {
  const list = byId("lines");

  function newField(item, line) {
    const page = view.page();
    const field = html("textarea", {class: "text", rows: 1, spellcheck: false, placeholder: "Type the text (T)",
                                    "aria-label": "The line's text"});
    let sent = null;

    async function save() {
      const text = field.value;
      if (!field.classList.contains("unsaved") || text === sent) return;
      sent = text;
      const saved = await saving.change("text", {lines: [line.id], text}, page);
      sent = null;
      if (saved && field.value === text) field.classList.remove("unsaved", "machine");
      // What was typed stays in its field, and is quoted in case that is gone.
      if (!saved) saving.notice(`${byId("notice").textContent} You typed: \u2068${text}\u2069`, {error: true});
    }

    field.oninput = () => {
      field.dir = lines.direction(field.value);
      field.classList.add("unsaved");
      saving.status("Enter saves the text", "doubtful");
    };
    field.onfocus = () => view.select([line.id]);
    field.onblur = save;
    field.onkeydown = event => {
      const way = {Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1, Escape: 0}[event.key];
      if (way === undefined || event.isComposing) return;
      event.preventDefault();
      field.blur();
      const next = way && view.data().lines[Number(item.dataset.line) + way];
      if (next) type(next.id);
    };
    return item.appendChild(field);
  }

  hooks.text = (item, line) => {
    const field = item.querySelector("textarea") ?? newField(item, line), text = line.text ?? "";
    item.firstChild.draggable = item.children[1].draggable = true;
    if (field.classList.contains("unsaved")) return;
    if (field.value !== text) field.value = text;
    field.dir = lines.direction(text);
    field.classList.toggle("machine", line.text_confidence != null);
  };

  function type(id) {
    if (list.hidden) document.querySelector("input[name=lines]").click();
    view.select([id]);
    lines.row(id).querySelector("textarea").focus();
  }

  // The row under the mouse, and whether lines would be dropped below it.
  function target(event) {
    for (const item of list.querySelectorAll(".drop-before, .drop-after")) item.classList.remove("drop-before", "drop-after");
    const item = event.target.closest?.("[data-line]"), box = item?.getBoundingClientRect();
    return item && {item, below: event.clientY > box.top + box.height / 2};
  }

  let dragging = false;
  list.ondragstart = event => {
    dragging = event.target.draggable;
    const {id} = view.data().lines[target(event).item.dataset.line];
    if (!view.selected().includes(id)) view.select([id], false);
  };
  list.ondragover = event => {
    const found = dragging && target(event);
    if (!found) return;
    event.preventDefault();
    found.item.classList.add(found.below ? "drop-after" : "drop-before");
  };
  list.ondrop = event => {
    const found = dragging && target(event);
    if (!found) return;
    event.preventDefault();
    const before = view.data().lines[Number(found.item.dataset.line) + found.below]?.id ?? null;
    saving.change("move", {lines: view.selected(), before});
  };
  list.ondragend = event => {
    dragging = false;
    target(event);
  };
  return {type};
})();
