// The books of a collection, those with most to look at first.
(() => {
  const sum = numbers => numbers.reduce((total, number) => total + number, 0);
  const pages = book => sum(Object.values(book.states));
  const bad = book => (book.states.failed ?? 0) + (book.states.doubtful ?? 0);

  function row(book) {
    const states = Object.keys(STATES).filter(state => book.states[state]);
    return html("a", {class: "book", href: `${book.folder}/${REPORT.report}`},
      html("div", {class: "cover"}, book.cover && html("img", {src: `${book.folder}/${book.cover}`, alt: "", loading: "lazy"})),
      html("h2", {}, html("bdi", {}, book.name)),
      html("p", {class: "quiet"}, states.length ? `${counted(pages(book), "page")} · ${counted(book.lines, "line")}`
                                                : "It has no report yet."),
      html("p", {class: "group"}, ...states.map(state =>
        html("span", {class: `badge ${state}`}, `${STATES[state]} ${book.states[state].toLocaleString("en")}`))));
  }

  const books = REPORT.books.toSorted((a, b) => bad(b) - bad(a)), rows = books.map(row), needy = sum(books.map(bad));
  document.title = `${REPORT.title} · ${document.title}`;
  byId("title").textContent = REPORT.title;
  byId("headline").textContent = `${counted(books.length, "book")}: ${needy.toLocaleString("en")} of ${
    counted(sum(books.map(pages)), "page")} ${needy === 1 ? "needs" : "need"} a look`;
  byId("totals").textContent = REPORT.written;
  byId("books").append(...rows);
  byId("search").oninput = ({target}) => books.forEach((book, index) => {
    rows[index].hidden = !folded(book.name).includes(folded(target.value.trim()));
  });
})();
