// The real programs that read reports: an XML validator and a browser.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const SCHEMA = fileURLToPath(new URL("junit.xsd", import.meta.url));

/** Throws unless the document is valid JUnit XML. Returns a function that evaluates XPath in it. */
export function readJunit(xml) {
  const xmllint = (...args) => execFileSync("xmllint", [...args, "-"], { input: xml, stdio: "pipe", encoding: "utf8" });
  xmllint("--noout", "--schema", SCHEMA);
  return (expression) => xmllint("--xpath", expression).trim();
}

export function launchBrowser() {
  const executablePath = process.env.PATH.split(path.delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => path.join(folder, name)))
    .find((file) => fs.existsSync(file));
  if (!executablePath) throw new Error("these tests need Chromium on PATH");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
