// Questions: a name or number, and which lines of other pages should get a role.
const dialogs = (() => {
  // Calls `then` if the dialog is left by the button of that value. Not on "close", which would come after the next key.
  function show(dialog, value, then) {
    dialog.querySelector("form").onsubmit = event => event.submitter.value === value && then();
    dialog.showModal();
  }

  function ask(question, answer, suggestions, then) {
    byId("question").textContent = question;
    byId("answer").value = answer;
    byId("answers").replaceChildren(...suggestions.map(value => html("option", {value})));
    show(byId("ask"), "save", () => then(byId("answer").value.trim()));
    byId("answer").select();
  }

  // A book may have hundreds of matches, so a line's picture is fetched when it comes into sight.
  const watcher = new IntersectionObserver(entries => entries.filter(entry => entry.isIntersecting).forEach(async ({target}) => {
    watcher.unobserve(target);
    const {view: data, summary} = await saving.ask("page", {page: target.dataset.page});
    const line = data.lines.find(({id}) => id === target.dataset.id);
    if (line) target.append(lines.picture(line, data, summary.angle ?? 0));
  }));

  function card({page, line, now}) {
    const strip = html("div", {class: "strip", "data-page": page.id, "data-id": line});
    watcher.observe(strip);
    return html("label", {}, html("input", {type: "checkbox", checked: ""}),
      html("span", {}, html("bdi", {}, page.name), html("span", {class: "quiet"}, `, now ${now}`)), strip);
  }

  async function similar() {
    const page = view.page(), ids = view.selected();
    saving.notice("Looking through the book…", {lasting: true});
    let found;
    try {
      found = await saving.askInTurn("similar", {page: page.id, lines: ids});
    } catch (error) {
      return saving.notice(error.message, {error: true});
    }
    const pages = new Map(REPORT.pages.map(page => [page.id, page]));
    const matches = found.matches.map(match => ({...match, page: pages.get(match.page)})).filter(match => match.page);
    saving.notice(matches.length ? "" : "No other page has a line with another role in that place.");
    if (!matches.length) return;
    const cards = matches.map(card);
    byId("similar-title").textContent = `Give ${counted(matches.length, "line")} the role “${found.name}”`;
    byId("matches").replaceChildren(...cards);
    show(byId("similar"), "apply", () => {
      const ticked = Map.groupBy(matches.filter((_, index) => cards[index].firstChild.checked), match => match.page);
      saving.changeAll("role", [...ticked].map(([page, own]) =>
        ({page, version: own[0].version, lines: own.map(match => match.line), ...found.role})));
    });
    byId("apply").focus();
  }

  return {ask, similar};
})();
