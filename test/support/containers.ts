// Looks at the engine's containers from outside, to see that a run leaves none.
import path from "node:path";
import Docker from "dockerode";
import { expect } from "vitest";

const docker = new Docker();

/** The containers that have mounted something from a folder. A test tells its own by its PKG_TEST_TEMP_DIR. */
export async function containersUsing(folder) {
  const all = await docker.listContainers({ all: true, filters: { label: ["pkgtest.run"] } });
  return all
    .filter(({ Mounts }) => Mounts.some(({ Source }) => Source.startsWith(folder + path.sep)))
    .map(({ Id }) => docker.getContainer(Id));
}

export async function expectNoContainers(folder) {
  expect(await containersUsing(folder)).toEqual([]);
}
