/** Searches in a picker. `options` are its matches, once they have arrived. */
export async function search(page, picker, text) {
  const field = page.getByRole("group", { name: picker, exact: true });
  const box = field.getByRole("combobox");
  await (text ? box.fill(text) : box.click());
  await field.locator("[aria-busy=false] + .notes > p").first().waitFor();
  return { field, box, options: field.getByRole("option") };
}

/** Searches in a picker, and chooses the only match, or else the one that has that name. */
export async function pick(page, picker, name) {
  const { field, box, options } = await search(page, picker, name);
  const named = options.filter({ has: page.getByText(name, { exact: true }) });
  const option = (await named.count()) === 1 ? named : options;
  if ((await option.getAttribute("aria-selected")) !== "true") await option.click();
  await box.press("Escape");
  return field;
}
