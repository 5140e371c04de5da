// As much of Kubernetes' API as pkgtest uses, on loopback. A test changes its pods, or answers in its place.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import https from "node:https";
import path from "node:path";
import { text } from "node:stream/consumers";
import { WebSocketServer } from "ws";

export const ISOLATED = { interfaces: ["lo"], capabilities: ["0000000000000000"], secrets: [] };
export const onChannel = (channel, bytes) => Buffer.concat([Buffer.of(channel), Buffer.from(bytes)]);

/** Writes a kubeconfig and a certificate to `folder`. */
export async function startFakeCluster(folder, given = {}) {
  const request =
    "req -x509 -noenc -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=api -keyout api.key -out api.crt";
  execFileSync("openssl", [...request.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"], {
    cwd: folder,
    stdio: "ignore",
  });
  const cluster = {
    pods: new Map(),
    created: [],
    requests: [],
    sockets: [],
    nodes: [],
    /** Gives a status and a message to refuse a request. */
    refuse: () => undefined,
    admit: (pod) => ({ ...pod, status: { phase: "Running" } }),
    exec: (socket) => socket.send(onChannel(1, `${JSON.stringify(ISOLATED)}\n`)),
    ...given,
  };

  function answer({ method, url }, body) {
    const { pathname, searchParams } = new URL(url, "https://api.test");
    const name = /\/pods\/(.+)/.exec(pathname)?.[1];
    if (pathname === "/version") return [200, { gitVersion: "v1.34.0" }];
    if (pathname === "/api/v1/nodes") return [200, { items: cluster.nodes }];
    if (!pathname.includes("/pods")) return [403, { message: "forbidden" }];
    if (method === "POST") {
      const pod = JSON.parse(body);
      cluster.created.push(structuredClone(pod));
      cluster.pods.set(pod.metadata.name, cluster.admit(pod));
      return [201, pod];
    }
    if (!name) return [200, searchParams.has("watch") ? { type: "ERROR" } : { items: [...cluster.pods.values()] }];
    const pod = cluster.pods.get(name);
    if (method === "DELETE") cluster.pods.delete(name);
    return pod ? [200, pod] : [404, { message: "not found" }];
  }

  const [key, cert] = ["api.key", "api.crt"].map((file) => fs.readFileSync(path.join(folder, file)));
  const server = https.createServer({ key, cert }, async (request, response) => {
    cluster.requests.push(request);
    const [refusal, body] = [cluster.refuse(request), await text(request)];
    const [status, value] = refusal ? [refusal[0], { message: refusal[1] }] : answer(request, body);
    response.writeHead(status).end(JSON.stringify(value));
  });
  new WebSocketServer({ server }).on("connection", (socket, { url }) => {
    cluster.sockets.push(socket.on("error", () => {}));
    cluster.exec(socket, new URL(url, "https://api.test").searchParams.getAll("command"));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const config = {
    "current-context": "fake",
    contexts: [{ name: "fake", context: { cluster: "fake", user: "fake", namespace: "tests" } }],
    clusters: [
      {
        name: "fake",
        cluster: { server: `https://127.0.0.1:${server.address().port}`, "certificate-authority": "api.crt" },
      },
    ],
    users: [{ name: "fake", user: { token: "plain" } }],
  };
  const kubeconfig = path.join(folder, "kubeconfig");
  fs.writeFileSync(kubeconfig, JSON.stringify(config));
  function stop() {
    for (const socket of cluster.sockets) socket.terminate();
    server.close().closeAllConnections();
  }
  return Object.assign(cluster, { kubeconfig, stop });
}
