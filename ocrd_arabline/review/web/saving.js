// Talking to the server: pages, changes one after another, and their undoing.
const saving = (() => {
  const NOTICE_SECONDS = 4, POLL_SECONDS = 0.7;
  const versions = new Map();  // of each page, the version that this tab has shown
  const refusals = new Map();  // of each page, how many changes were refused
  const done = [], undone = [];  // each entry is what one command did: a list of {page, step}
  let queue = Promise.resolve(), waiting = 0, noticeTimer, pollTimer;

  // An error stays until the next change succeeds; other notices fade unless they are `lasting`.
  function notice(text, {error = false, lasting = error} = {}) {
    clearTimeout(noticeTimer);
    Object.assign(byId("notice"), {textContent: text, hidden: !text, className: error ? "failed" : ""});
    if (!lasting) noticeTimer = setTimeout(() => notice("", {lasting: true}), 1000 * NOTICE_SECONDS);
  }

  const status = (text, state = "") => Object.assign(byId("saved"), {textContent: text, className: state});

  async function ask(name, body = {}) {
    const options = {method: "POST", headers: {"Content-Type": "application/json"}, body: JSON.stringify(body)};
    const response = await fetch(`api/${name}`, options).catch(() => {
      throw new Error("arabline review has stopped. Start it again, and open the new address.");
    });
    const answer = await response.json();
    if (!response.ok) throw Object.assign(new Error(answer.error), {status: response.status});
    return answer;
  }

  function receive(page, answer) {
    versions.set(page, answer.version);
    Object.assign(page, answer.summary);
    if (view.page() !== page) return;
    (view.data() ? view.update : view.show)(answer.view);
    if (answer.warning) notice(answer.warning, {error: true});
    clearTimeout(pollTimer);
    if (answer.following) pollTimer = setTimeout(() => poll(page), 1000 * POLL_SECONDS);
  }

  // Line images and machine text follow a change. What somebody else has changed meanwhile is not taken in silently.
  async function poll(page) {
    if (view.page() !== page || waiting) return;
    const answer = await ask("page", {page: page.id}).catch(() => null);
    if (!waiting && answer?.version === versions.get(page)) receive(page, answer);
  }

  async function load(page) {
    try {
      if (view.page() === page) receive(page, await ask("page", {page: page.id}));
    } catch (error) {
      if (view.page() === page) view.show(null, error.message);
    }
  }

  // Run `work` after all that is under way. Resolves to whether it succeeded.
  function inTurn(work) {
    waiting++;
    status("Saving…");
    return queue = queue.then(work).then(() => true, error => {
      notice(error.message, {error: true});
      return false;
    }).then(succeeded => {
      if (!--waiting) status(succeeded ? "Saved" : "Not saved", succeeded ? "fine" : "failed");
      hooks.changed();
      return succeeded;
    });
  }

  async function send(page, name, body) {
    try {
      const answer = await ask(name, body);
      receive(page, answer);
      return answer.step ? [{page, step: answer.step}] : [];
    } catch (error) {
      if (error.status === 409) {
        refusals.set(page, (refusals.get(page) ?? 0) + 1);
        await load(page);
      }
      throw error;
    }
  }

  function record(steps) {
    if (!steps.length) return;
    done.push(steps);
    undone.length = 0;
  }

  // `details` may be a function, to be called when the change has its turn.
  function change(action, details, page = view.page()) {
    const refused = refusals.get(page);
    return inTurn(async () => {
      // It was meant for a version of the page that has turned out to be old.
      if (refusals.get(page) !== refused) throw new Error(byId("notice").textContent);
      if (typeof details === "function") details = details();
      record(await send(page, "change", {page: page.id, version: versions.get(page), action, ...details}));
      if (byId("notice").className) notice("");
    });
  }

  // One change on each of many pages, which is undone as one. Each item is {page, version, ...details}.
  function changeAll(action, items) {
    return inTurn(() => forEach(items, record, ({page, ...details}) =>
      send(page, "change", {page: page.id, action, ...details})));
  }

  async function forEach(items, keep, work) {
    const steps = [], faults = [];
    for (const [index, item] of items.entries()) {
      if (items.length > 1) status(`Saving page ${index + 1} of ${items.length}…`);
      await work(item).then(made => steps.push(...made), error => faults.push({item, error}));
    }
    keep(steps, faults);
    if (faults.length && items.length === 1) throw faults[0].error;
    if (faults.length) {
      throw new Error(`Left as they were: ${faults.map(({item}) => item.page.name).join(", ")}. ${faults[0].error.message}`);
    }
    notice(items.length > 1 ? `${counted(items.length, "page")} changed.` : "");
  }

  function revert(from, to) {
    return inTurn(async () => {
      const items = from.pop();
      if (!items) return notice("There is nothing to take back.");
      if (items.length === 1) view.go(items[0].page);
      await forEach(items, (steps, faults) => {
        // A step that only met a busy workspace can be tried again.
        const open = faults.filter(({error}) => error.status !== 409).map(({item}) => item);
        if (open.length) from.push(open);
        if (steps.length) to.push(steps);
      }, ({page, step}) => send(page, "undo", {step}));
    });
  }

  // A question whose answer depends on the changes that are under way.
  const askInTurn = (name, body) => queue.then(() => ask(name, body));

  hooks.load = page => { queue = queue.then(() => load(page)); };
  byId("notice").onclick = () => notice("");
  addEventListener("beforeunload", event => {
    if (waiting || document.querySelector("textarea.unsaved")) event.preventDefault();
  });
  return {ask, askInTurn, change, changeAll, notice, status,
          undo: () => revert(done, undone), redo: () => revert(undone, done),
          canUndo: () => done.length + waiting > 0, canRedo: () => undone.length > 0};
})();
