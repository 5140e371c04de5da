import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { renderHtml } from "../../../src/report/html/page.js";
import { folderWith } from "../../support/cli.js";
import { launchBrowser } from "../../support/report-readers.js";
import { aFullReport, aHostileReport, aProject, aReport, aTest } from "../../support/reports.js";

let browser: Awaited<ReturnType<typeof launchBrowser>>;
beforeAll(async () => {
  browser = await launchBrowser();
}, 120_000);
afterAll(() => browser?.close(), 60_000);

/** `events` gathers whatever a quiet page does not do: requests, dialogs, errors and breaches of its policy. */
async function open(html, options = {}) {
  const url = pathToFileURL(path.join(folderWith({ "r.html": html }), "r.html")).href;
  const page = await browser.newPage(options);
  const events = [];
  page.on("request", (request) => request.url() === url || events.push(request.url()));
  page.on("console", (message) => events.push(message.text()));
  page.on("pageerror", (error) => events.push(error.message));
  page.on("dialog", (dialog) => events.push("dialog") && dialog.dismiss());
  await page.goto(url);
  return { page, events };
}

test("findings come first, and the keyboard leads from a cell to its tests and logs", async () => {
  const { page, events } = await open(renderHtml(aFullReport()));
  expect(await page.locator("h2").allInnerTexts()).toEqual(["Findings", "Matrix", "Projects", "Audit", "Timeline"]);
  expect(await page.locator(".finding").first().innerText()).toMatch(/undeclared dependency.*add "ms"/s);
  expect(await page.locator("#audit").innerText()).toMatch(/stats\.example\.test:443.*node install\.js.*stats\/id/s);
  expect(await page.locator("#timeline rect.failed").count()).toBe(2);

  const project = page.locator("#project-8");
  expect(await project.innerText()).not.toContain("tried to access ms");
  await page.getByRole("link", { name: "Yarn 1, Node 24: 4 passed" }).focus();
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await page.locator("#project-8 > summary:focus").waitFor();
  // The click and the change of hash each move the focus in a frame of their own, and the second could undo a Tab.
  await page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
  expect(await project.innerText()).toMatch(/Yarn PnP, Node 24.*tried to access ms.*exports\.log/s);
  for (const key of ["Tab", "Enter"]) await page.keyboard.press(key);
  expect(await project.innerText()).toContain("added 4");
  expect(events).toEqual([]);
});

test("a cell with several projects opens them all", async () => {
  const { page } = await open(renderHtml(aReport({ projects: [aProject(), aProject({ id: "second" })] })));
  await page.locator(".cell").click();
  expect(await page.locator(".project[open]").count()).toBe(2);
});

test("it follows the colour scheme, and fits a phone", async () => {
  const { page } = await open(renderHtml(aFullReport()), { viewport: { width: 360, height: 700 } });
  await page.evaluate('for (const each of document.querySelectorAll("details")) each.open = true');
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  const red = async () => Number((await page.evaluate("getComputedStyle(document.body).backgroundColor")).match(/\d+/));
  expect(await red()).toBeGreaterThan(200);
  await page.emulateMedia({ colorScheme: "dark" });
  expect(await red()).toBeLessThan(50);
});

test("hostile text adds no element or attribute, and is shown as it is", async () => {
  const shape = '[...document.querySelectorAll("*")].map((each) => each.tagName + each.getAttributeNames())';
  const plain = await open(renderHtml(aHostileReport("plain")));
  const { page, events } = await open(renderHtml(aHostileReport()));
  expect(await page.evaluate(shape)).toEqual(await plain.page.evaluate(shape));
  expect(await page.locator(".output").first().textContent()).toContain(`"'><img src=x onerror=alert(1)>]]>&amp;`);
  expect(events).toEqual([]);
});

test("the policy would stop a script that got in", async () => {
  const { page, events } = await open(renderHtml(aReport()).replace("<main>", "<script>window.ran = 1</script><main>"));
  expect(await page.evaluate("window.ran")).toBeUndefined();
  expect(events.join()).toMatch(/Content Security Policy/);
});

test("a huge run gives a page that can be opened, with the end of each output", () => {
  const output = `${`${"x".repeat(999)}\n`.repeat(200)}last words`;
  const html = renderHtml(aReport({ projects: [aProject({ tests: Array(300).fill(aTest({ output })) })] }));
  expect(html.length).toBeLessThan(17_000_000);
  expect(html.match(/last words/g)).toHaveLength(300);
});
