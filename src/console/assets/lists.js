// @ts-check
// Counts the selected rows of a list, and selects them all.

/** @param {Element} list */
function watchSelection(list) {
  const [rows, [all]] = [inputs(list, "[name=id]"), inputs(list, "[data-select-all]")];
  const count = list.querySelector(".selected-count");
  if (!all || !count) return;
  const show = () => {
    const selected = rows.filter((it) => it.checked).length;
    all.checked = selected === rows.length;
    all.indeterminate = selected > 0 && !all.checked;
    count.textContent = selected ? `${selected} selected` : "";
    for (const button of list.querySelectorAll("button")) button.disabled = !selected;
  };
  list.addEventListener("change", ({ target }) => {
    if (target === all) for (const row of rows) row.checked = all.checked;
    show();
  });
  show();
}

document.querySelectorAll("form.selection").forEach(watchSelection);
