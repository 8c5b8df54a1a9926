// @ts-check
// Makes each picker a combobox, and fills in common durations. What is chosen stays a ticked
// checkbox, so the form is sent as it would be without this script.

const TYPING_PAUSE_MS = 200;
const NARROWING_CLIENTS = 50;
const TICK = ".check > input";

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
function pickerPart(tag, attributes, ...children) {
  const part = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) part.setAttribute(name, value);
  part.append(...children);
  return part;
}

/** That of a double click would take a choice back, or press whatever the closed popup had covered. */
function ignoreSecondClick() {
  /** @param {MouseEvent} event */
  const ignore = (event) => {
    if (event.detail < 2) return;
    event.preventDefault();
    event.stopPropagation();
  };
  document.addEventListener("click", ignore, { capture: true, once: true });
}

class Combobox {
  /** @type {Map<Element, Element>} The entry that each option puts among the chosen. */
  entries = new Map();
  /** @type {Element | undefined} */
  active;
  /** @type {string | undefined} The cursor of the next page. */
  next;
  request = new AbortController();

  /**
   * @param {HTMLElement} picker
   * @param {HTMLInputElement} box
   * @param {Element} chosen
   */
  constructor(picker, box, chosen) {
    this.picker = picker;
    this.box = box;
    this.chosen = chosen;
    this.isSingle = picker.dataset.single !== undefined;
    this.list = pickerPart("ul", {
      id: `${picker.id}-matches`,
      role: "listbox",
      tabindex: "-1",
      "aria-label": "Matches",
      "aria-multiselectable": String(!this.isSingle),
    });
    this.notes = pickerPart("div", { class: "notes" });
    this.news = pickerPart("span", { class: "unseen", "aria-live": "polite" });
    this.more = this.button("Show more", () => this.showMore());
    this.all = this.button("", () => this.chooseAll());
    const done = this.button("Done", () => this.close());
    const buttons = pickerPart("div", { class: "buttons" }, this.more, this.all, done);
    this.popup = pickerPart("div", { class: "popup", hidden: "" }, this.list, this.notes, buttons);
    this.finder = pickerPart("div", { class: "finder" }, box, this.popup, this.news);

    for (const part of picker.querySelectorAll(".finder, .without-script")) part.remove();
    chosen.before(this.finder);
    box.type = "text";
    box.placeholder = "Search or choose";
    box.removeAttribute("name");
    box.setAttribute("role", "combobox");
    box.setAttribute("aria-autocomplete", "list");
    box.setAttribute("aria-controls", this.list.id);
    box.setAttribute("aria-expanded", "false");
    this.listen();
  }

  /**
   * @param {string} text
   * @param {() => unknown} act
   */
  button(text, act) {
    const button = pickerPart("button", { type: "button", class: "quiet" }, text);
    button.addEventListener("click", () => {
      this.box.focus();
      act();
    });
    return button;
  }

  listen() {
    const { box, popup, finder } = this;
    box.addEventListener("input", () => this.search(TYPING_PAUSE_MS));
    box.addEventListener("click", () => popup.hidden && this.search(0));
    box.addEventListener("keydown", (event) => this.press(event));
    // The focus stays in the box while the mouse chooses.
    popup.addEventListener("mousedown", (event) => event.preventDefault());
    this.list.addEventListener("click", ({ target }) => {
      const option = target instanceof Element && target.closest("[role=option]");
      if (option) this.toggle(option);
    });
    popup.addEventListener("click", ignoreSecondClick);
    finder.addEventListener("keydown", (event) => {
      if (event.key !== "Escape" || popup.hidden) return;
      event.preventDefault();
      box.focus();
      this.close();
    });
    finder.addEventListener("focusout", ({ relatedTarget }) => {
      if (!(relatedTarget instanceof Node && finder.contains(relatedTarget))) this.close();
    });
  }

  get isBusy() {
    return this.list.getAttribute("aria-busy") === "true";
  }

  /** @param {KeyboardEvent} event */
  async press(event) {
    if (event.isComposing || !["ArrowDown", "ArrowUp", "Enter"].includes(event.key)) return;
    event.preventDefault();
    if (this.popup.hidden) {
      const isShown = await this.search(0);
      if (!isShown || event.key === "Enter" || event.altKey) return;
    }
    if (this.isBusy) return;
    const { active, list } = this;
    if (event.key === "Enter") {
      const option = active ?? (list.children.length === 1 && list.firstElementChild);
      if (option) this.toggle(option);
    } else if (event.key === "ArrowUp") {
      this.activate(active?.previousElementSibling ?? list.lastElementChild);
    } else {
      const isAtEnd = active && !active.nextElementSibling;
      if (isAtEnd && this.next && !(await this.showMore())) return;
      this.activate(active?.nextElementSibling ?? list.firstElementChild);
    }
  }

  /** @param {Element | null} option */
  activate(option) {
    this.active?.classList.remove("active");
    this.active = option ?? undefined;
    if (!option) return this.box.removeAttribute("aria-activedescendant");
    option.classList.add("active");
    option.scrollIntoView({ block: "nearest" });
    this.box.setAttribute("aria-activedescendant", option.id);
  }

  close() {
    this.request.abort();
    this.activate(null);
    this.popup.hidden = true;
    this.box.setAttribute("aria-expanded", "false");
    this.list.replaceChildren();
    this.notes.replaceChildren();
    this.more.hidden = this.all.hidden = true;
  }

  /**
   * The server's matches. Nothing if that fails, or if a later request has taken over.
   * @param {Record<string, string>} page
   */
  async ask(page, pause = 0) {
    this.request.abort();
    const { signal } = (this.request = new AbortController());
    this.list.setAttribute("aria-busy", "true");
    await new Promise((resolve) => setTimeout(resolve, pause));

    // The clients and the date that the form has by now decide what is found.
    const form = new FormData(this.box.form ?? undefined);
    const query = new URLSearchParams({ q: this.box.value, ...page });
    for (const it of ["picker", "tenant", "scope"]) query.set(it, this.picker.dataset[it] ?? "");
    for (const it of ["at", "zone"]) query.set(it, String(form.get(it) ?? ""));
    const clients = form.has("allClients") ? [] : form.getAll("clients");
    if (clients.length <= NARROWING_CLIENTS)
      clients.forEach((it) => query.append("clients", `${it}`));
    const answer = await fetch(`/console/pick?${query}`, { signal }).catch(() => undefined);
    const html = answer?.ok ? await answer.text().catch(() => "") : "";
    if (signal.aborted) return undefined;

    this.list.setAttribute("aria-busy", "false");
    const holder = document.createElement("div");
    // The server has escaped it, and the page's policy would run no script in it.
    holder.innerHTML = html;
    const found = holder.firstElementChild;
    if (found instanceof HTMLElement && found.matches(".found")) return found;
    const failure = "The search failed. Try again, or sign in again in another tab.";
    this.list.replaceChildren();
    this.more.hidden = this.all.hidden = true;
    this.tell([pickerPart("p", { class: "fault" }, failure)]);
    return undefined;
  }

  /** @param {Element[]} notes */
  tell(notes) {
    this.notes.replaceChildren(...notes);
    this.news.textContent = notes.map((it) => it.textContent).join(" ");
  }

  /** @param {number} pause */
  async search(pause) {
    this.activate(null);
    this.more.hidden = this.all.hidden = true;
    this.popup.hidden = false;
    this.box.setAttribute("aria-expanded", "true");
    const found = await this.ask({}, pause);
    if (!found) return false;
    this.entries.clear();
    this.list.replaceChildren();
    this.all.textContent = found.querySelector(".all")?.textContent ?? "";
    this.all.hidden = !this.all.textContent;
    this.add(found);
    return true;
  }

  async showMore() {
    const found = this.next && !this.isBusy && (await this.ask({ after: this.next }));
    if (!found) return false;
    const last = this.list.lastElementChild;
    this.add(found);
    last?.nextElementSibling?.scrollIntoView({ block: "nearest" });
    return true;
  }

  /** @param {HTMLElement} found */
  add(found) {
    for (const entry of found.querySelectorAll("li")) {
      const id = `${this.list.id}-${this.entries.size}`;
      const label = entry.querySelector(".check > span")?.cloneNode(true) ?? "";
      const option = pickerPart("li", { id, role: "option" }, label);
      this.entries.set(option, entry);
      this.list.append(option);
    }
    this.next = found.dataset.next;
    this.more.hidden = !this.next;
    const count = found.querySelector(".count");
    if (count && this.next) count.append(`, ${this.entries.size} shown`);
    this.tell([...found.querySelectorAll("p")]);
    this.mark();
  }

  /** The checkboxes among the chosen, by value. */
  ticks() {
    return new Map(inputs(this.chosen, TICK).map((it) => [it.value, it]));
  }

  mark() {
    const ticks = this.ticks();
    for (const [option, entry] of this.entries) {
      const tick = ticks.get(inputs(entry, TICK)[0]?.value ?? "");
      option.setAttribute("aria-selected", String(tick?.checked ?? false));
    }
  }

  /**
   * An entry that is listed already keeps its place and its end.
   * @param {Element[]} entries
   * @param {boolean} isChosen
   */
  choose(entries, isChosen) {
    const ticks = this.ticks();
    let last;
    for (const entry of entries) {
      const [own] = inputs(entry, TICK);
      if (!own) continue;
      if (!ticks.has(own.value)) this.chosen.append(entry);
      last = ticks.get(own.value) ?? own;
      last.checked = isChosen;
    }
    for (const type of ["input", "change"]) last?.dispatchEvent(new Event(type, { bubbles: true }));
    this.mark();
    this.news.textContent = `${inputs(this.chosen, ":checked").length} chosen`;
  }

  /** @param {Element} option */
  toggle(option) {
    const entry = this.entries.get(option);
    if (!entry) return;
    this.choose([entry], this.isSingle || option.getAttribute("aria-selected") !== "true");
    if (!this.isSingle) return this.activate(option);
    for (const other of inputs(this.chosen, `${TICK}:not(:checked)`))
      if (other.value) other.closest("li")?.remove();
    this.box.value = "";
    this.close();
  }

  async chooseAll() {
    const found = await this.ask({ all: "yes" });
    if (!found) return;
    this.choose([...found.querySelectorAll("li")], true);
    // More may match by now than can be chosen at once, and the popup then says so.
    if (found.dataset.next) return void this.search(0);
    this.box.value = "";
    this.close();
  }
}

for (const picker of document.querySelectorAll(".picker")) {
  const [[box], chosen] = [inputs(picker, ".finder input"), picker.querySelector(".chosen")];
  if (picker instanceof HTMLElement && box && chosen) new Combobox(picker, box, chosen);
}

/**
 * A time from now, as a `datetime-local` input holds it.
 * @param {number} hours
 * @param {string} timeZone
 * @returns {string}
 */
function fromNow(hours, timeZone) {
  const then = new Date(Date.now() + hours * 3_600_000);
  // Swedish dates read like ISO's.
  return then.toLocaleString("sv-SE", { timeZone }).slice(0, 16).replace(" ", "T");
}

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLButtonElement) || target.dataset.hours === undefined) return;
  const [until] = inputs(target.parentElement ?? target, "[type=datetime-local]");
  const zone = String(new FormData(target.form ?? undefined).get("zone"));
  if (until) until.value = target.dataset.hours && fromNow(Number(target.dataset.hours), zone);
});
