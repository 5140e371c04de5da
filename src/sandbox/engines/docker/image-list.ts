import type Docker from "dockerode";
import type { StoredImage } from "../engine.js";
import type { Daemon } from "./daemon.js";

export async function listImages({ client }: Daemon, repository: string): Promise<StoredImage[]> {
  const all = new Map((await client.listImages({ all: true })).map((image) => [bare(image.Id), image]));
  const namesOf = (image: Docker.ImageInfo): string[] =>
    (image.RepoTags ?? []).filter((name) => name.startsWith(`${repository}:`));
  const parentOf = (image: Docker.ImageInfo): Docker.ImageInfo | undefined => all.get(bare(image.ParentId ?? ""));

  return [...all.values()].flatMap((image) => {
    let ancestor = parentOf(image);
    while (ancestor && namesOf(ancestor).length === 0) ancestor = parentOf(ancestor);
    const added = Math.max(0, image.Size - (ancestor?.Size ?? 0));
    const names = namesOf(image);
    return names.map((name) => ({
      name,
      createdMs: image.Created * 1000,
      size: image.Size,
      ownSize: added / names.length,
    }));
  });
}

/** Podman leaves the algorithm off a parent's id. */
function bare(id: string): string {
  return id.replace("sha256:", "");
}
