import { execFileSync } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import semver from "semver";
import { onTestFinished } from "vitest";

/** The user's registry on loopback, as it was before some versions of one package were published. */
export async function registryHiding(name, range) {
  const upstream = execFileSync("npm", ["config", "get", "registry"], { encoding: "utf8" }).trim().replace(/\/$/, "");
  const requests = [];
  const server = http.createServer(async (request, response) => {
    requests.push(request.url);
    const reply = await fetch(upstream + request.url, { headers: { accept: request.headers.accept ?? "*/*" } });
    const body = Buffer.from(await reply.arrayBuffer());
    response.writeHead(reply.status, { "content-type": reply.headers.get("content-type") ?? "application/json" });
    if (request.url !== `/${name}`) return response.end(body);
    const packument = JSON.parse(body);
    const kept = Object.entries(packument.versions).filter(
      ([version]) => !semver.satisfies(version, range, { includePrerelease: true }),
    );
    const latest = semver.maxSatisfying(
      kept.map(([version]) => version),
      "*",
    );
    response.end(JSON.stringify({ ...packument, versions: Object.fromEntries(kept), "dist-tags": { latest } }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/`, requests };
}
