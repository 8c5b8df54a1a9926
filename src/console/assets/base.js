// @ts-check
// Every page works without its script. These files are served as one module, this one first.

/**
 * @param {ParentNode} parent
 * @param {string} selector
 * @returns {HTMLInputElement[]}
 */
function inputs(parent, selector) {
  return [...parent.querySelectorAll(selector)].filter((it) => it instanceof HTMLInputElement);
}

document.documentElement.classList.add("scripted");
const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
document.cookie = `rolegraph_zone=${timeZone}; Path=/console; SameSite=Lax; Max-Age=31536000`;

// On a phone the menu is one row, which scrolls.
const currentSection = document.querySelector(".side nav [aria-current]");
if (currentSection instanceof HTMLElement) {
  const { offsetLeft, offsetWidth } = currentSection;
  currentSection.closest("nav")?.scrollTo({ left: offsetLeft - (innerWidth - offsetWidth) / 2 });
}

document.addEventListener("click", async ({ target }) => {
  if (!(target instanceof HTMLButtonElement) || target.dataset.copy === undefined) return;
  try {
    await navigator.clipboard.writeText(target.dataset.copy);
    target.textContent = "Copied";
  } catch {
    // Without TLS there is no clipboard, so the text is shown to be copied by hand.
    const text = document.createElement("code");
    text.textContent = target.dataset.copy;
    target.replaceWith(text);
    getSelection()?.selectAllChildren(text);
  }
});
