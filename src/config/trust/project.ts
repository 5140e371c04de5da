// The work of `pkgtest trust`, and the trust check of `pkgtest doctor`.
import { sanitiseLine } from "../../base/sanitise.js";
import { CONFIG_NAMES } from "../discover.js";
import { inspectConfig } from "../inspect.js";
import { readManifestFields, withPlaceholders } from "../manifest.js";
import { ancestors, existing } from "../paths.js";
import type { SourceRequest } from "../sources.js";
import { findWorkspace, findWorkspaceRoot } from "../workspace.js";
import { describeRequests } from "./gate.js";
import { grantTrust, isTrusted, revokeTrust } from "./records.js";
import { distinct, type TrustRequest, trustRequests } from "./requests.js";

export interface Review {
  /** The folder that trust is recorded for: the workspace's root, or else the package's. */
  root: string;
  requests: TrustRequest[];
  isTrusted: boolean;
}

/** One for each package that a run in this folder would test. */
export async function reviewTrust(request: SourceRequest): Promise<Review[]> {
  const reviews: Review[] = [];
  for (const folder of await testedFolders(request.folder)) {
    const inspection = await inspectConfig({ ...request, folder });
    const requests = await trustRequests(inspection);
    reviews.push({
      root: inspection.root,
      requests,
      isTrusted: await isTrusted(inspection.root, requests, request.environment),
    });
  }
  return reviews;
}

/** Returns what to tell the user. */
export async function trustProject(request: SourceRequest): Promise<string> {
  const reviews = (await reviewTrust(request)).filter(({ requests }) => requests.length > 0);
  if (reviews.length === 0) return "This project's config does not widen the sandbox, so there is nothing to trust.";
  for (const { root, requests } of reviews) await grantTrust(root, requests, request.environment);
  const asked = describeRequests(distinct(reviews.flatMap(({ requests }) => requests)), request.environment);
  return `${asked}\nTrusted, until it asks for more. \`pkgtest trust --revoke\` takes that back.`;
}

/** Reads no config, so that it works on a broken one and runs nobody's code. Returns what to tell the user. */
export async function revokeProject({ folder, environment }: SourceRequest): Promise<string> {
  const configured = ancestors(folder).find((each) => existing(each, ["package.json", ...CONFIG_NAMES]).length > 0);
  const root = (await findWorkspaceRoot(folder)) ?? configured ?? folder;
  const wasTrusted = await revokeTrust(root, environment);
  return sanitiseLine(wasTrusted ? `${root} is no longer trusted.` : `${root} was not trusted.`);
}

async function testedFolders(folder: string): Promise<string[]> {
  const workspace = await findWorkspace(folder);
  if (workspace?.root !== folder) return [folder];
  const own = { folder, manifest: withPlaceholders(readManifestFields(folder) ?? {}, folder) };
  const tested = [own, ...workspace.packages].filter(({ manifest }) => !manifest.private).map((each) => each.folder);
  return tested.length > 0 ? tested : [folder];
}
