/** Opens the projects that a link leads to, and moves the keyboard's focus there. The page also works without it. */
export const SCRIPT = `
function reveal(id, others) {
  const project = document.getElementById(id);
  if (!project || !project.matches(".project")) return;
  for (const each of [id, ...others]) document.getElementById(each).open = true;
  requestAnimationFrame(() => {
    project.querySelector("summary").focus({ preventScroll: true });
    project.scrollIntoView();
  });
}
addEventListener("click", ({ target }) => {
  const link = target.closest("a");
  if (link) reveal(link.hash.slice(1), link.dataset.opens ? link.dataset.opens.split(" ") : []);
});
addEventListener("hashchange", () => reveal(location.hash.slice(1), []));
reveal(location.hash.slice(1), []);
`;
