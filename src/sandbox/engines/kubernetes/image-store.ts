// A pod runs an image as it was pulled, and is sent the guest. So an official image needs no build, and only what adds
// files to an image needs a repository. That is shared with other machines, and nothing is ever deleted from it.
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import tls from "node:tls";
import { PkgtestError } from "../../../base/errors.js";
import { sha256 } from "../../../base/sha256.js";
import { GB, MB } from "../../../base/units.js";
import type { Limits } from "../../../model/config.js";
import { SANDBOX_PATHS } from "../../../model/sandbox-paths.js";
import { againIfLost, lostError } from "../../lost.js";
import { type ContainerSpec, IMAGE_PATH, IMAGE_REPOSITORY, type ImageStore } from "../engine.js";
import { filesTar } from "../files-tar.js";
import { execWithFiles, type PodContainer, startGuest } from "./containers.js";
import type { Exec } from "./exec.js";
import type { ImageRecord, ImageRecords } from "./image-records.js";
import { OWN_FOLDER } from "./pod.js";
import type { Cluster, Pods } from "./pods.js";
import type { Repository } from "./repository.js";

/** For a pod that only shows what is in an image. */
const SMALL = { memory: 256 * MB, disk: 64 * MB } as Limits;
const LARGEST_IMAGE = 20 * GB;
const NOT_IN_IMAGE = [
  ...["/proc", "/sys", "/dev", "/tmp/*", "/etc/hosts", "/etc/hostname", "/etc/resolv.conf"],
  ...[SANDBOX_PATHS.scratch, SANDBOX_PATHS.mounts, `${OWN_FOLDER}/bin`, `${OWN_FOLDER}/corepack`],
];

export interface KubernetesImages extends ImageStore {
  start(spec: ContainerSpec, isForSetup?: boolean): Promise<PodContainer>;
}

export function openImageStore(
  cluster: Cluster,
  pods: Pods,
  records: ImageRecords,
  repository?: Repository,
): KubernetesImages {
  /** What the cluster has pulled in this run, by digest where it tells that. */
  const pulled = new Map<string, string>();
  const tagOf = (name: string): string => name.replace(`${IMAGE_REPOSITORY}:`, "");
  const retrying = <Result>(work: () => Promise<Result>): Promise<Result> =>
    againIfLost(work, (event) => event.type === "notice" && cluster.tell(event.message));
  const refusesLayers = new PkgtestError(
    "This image has to be built, and a cluster can run such an image only from a registry.",
    "Set kubernetes.imageRepository. Without one, use the official images: leave out --image-source npm, sandbox.setup and sandbox.python.",
  );

  async function find(name: string): Promise<ImageRecord | undefined> {
    const record = await records.read(name);
    const digest = repository && record?.reference.split(`${repository.name}@`)[1];
    if (record && (!digest || (await repository.find(digest)))) return record;
    // Another machine may have pushed it.
    const pushed = await repository?.find(tagOf(name));
    if (pushed) await records.write(name, { reference: pushed.reference });
    return pushed && { reference: pushed.reference };
  }

  async function recordOf(name: string): Promise<ImageRecord> {
    const record = await records.read(name);
    if (record) return record;
    throw new PkgtestError(`pkgtest's record of the image ${name} is gone from the cache folder.`, "Run again.");
  }

  async function push(name: string, tar: Readable, under: string | string[], files?: Buffer): Promise<void> {
    if (!repository) throw refusesLayers;
    const { reference } = await repository.push(tagOf(name), tar, under);
    await records.write(name, { reference, files });
  }

  async function withPod<Result>(
    reference: string,
    use: (pod: Awaited<ReturnType<Pods["start"]>>) => Promise<Result>,
  ): Promise<Result> {
    const pod = await pods.start({ reference, runId: "images", mounts: [], limits: SMALL });
    return use(pod).finally(() => pods.remove(pod.name));
  }

  async function* outputOf(
    pod: string,
    script: string,
    args: string[],
    most: number,
    files?: Buffer,
  ): AsyncGenerator<Buffer> {
    const running: Exec = await execWithFiles(cluster, pod, files, script, args);
    let size = 0;
    for await (const chunk of running.stdio) {
      size += chunk.length;
      if (size > most) throw new Error("the pod sent more than an image can hold");
      yield chunk;
    }
    const ending = await running.ended;
    if ("trouble" in ending) throw lostError(`the connection to its pod broke (${ending.trouble})`);
    if (!("exitCode" in ending) || ending.exitCode !== 0)
      throw new Error(running.stderr().trim() || "a command in its pod failed");
  }

  const start: KubernetesImages["start"] = async ({ image, ...spec }, isForSetup) => {
    const { reference, files } = await recordOf(image);
    return startGuest(cluster, pods, { ...spec, reference, isForSetup }, files);
  };

  return {
    start,
    refusesLayers: repository ? undefined : refusesLayers,
    async idOf(name) {
      if (!name.startsWith(`${IMAGE_REPOSITORY}:`)) return pulled.get(name);
      const record = await find(name);
      return record?.files ? `${record.reference} ${sha256(record.files)}` : record?.reference;
    },
    list: () => records.list(),
    remove: (name) => records.remove(name).then(() => true),

    async addLayer(name, parent, tar) {
      const under = parent === undefined ? undefined : await recordOf(parent);
      await push(name, tar, under?.reference ?? [`PATH=${IMAGE_PATH}`], under?.files);
    },

    async build(name, base, context) {
      const authorities = Buffer.from(`${tls.rootCertificates.join("\n")}\n`);
      const files = await buffer(await filesTar({ ...context.files, "authorities.crt": authorities }));
      await records.write(name, { reference: (await recordOf(base)).reference, files });
    },

    async readFile(name, path) {
      const { reference, files } = await recordOf(name);
      const script = files ? `sh ${OWN_FOLDER}/prepare.sh only-facts && cat "$1"` : 'cat "$1"';
      return String(
        await retrying(() => withPod(reference, (pod) => buffer(outputOf(pod.name, script, [path], MB, files)))),
      );
    },

    async startWritable(spec) {
      const container = await start(spec, true);
      return {
        ...container,
        /** A pod cannot be committed, so all its files become the one layer of a new image. */
        async commit(name) {
          const variables = String(await buffer(outputOf(container.pod, "cat /proc/1/environ", [], MB)))
            .split("\0")
            .filter((each) => each && !/^(KUBERNETES_\w*|HOSTNAME|HOME)=/.test(each));
          const excluded = NOT_IN_IMAGE.map((path) => `--exclude=.${path}`);
          // With 1, GNU tar says only that a folder changed as it was read.
          const tar = outputOf(container.pod, 'tar -cf - -C / "$@" . || [ $? = 1 ]', excluded, LARGEST_IMAGE);
          await push(name, Readable.from(tar), variables, (await recordOf(spec.image)).files);
        },
      };
    },

    transfer: {
      defaultRegistry: "docker.io",
      pullsToolchain: true,
      // A node picks the image for its own architecture.
      architectureOf: async () => undefined,
      async pull(reference) {
        const id = await retrying(() =>
          withPod(reference, async ({ status }) => status?.containerStatuses?.[0]?.imageID),
        );
        const digest = /@sha256:\w+$/.exec(id ?? "")?.[0];
        pulled.set(reference, digest && !reference.includes("@") ? reference + digest : reference);
      },
      tag: (reference, name) => records.write(name, { reference: pulled.get(reference) ?? reference }),
    },
  };
}
