import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";

/** Inside the project, where Yarn can still start a bin, and apart from the files that later checks need. */
export const INPUT_FOLDER = `${SANDBOX_PATHS.project}/pkgtest-input`;

/** One name on each line. */
export const UNSET_VARIABLES = `${INPUT_FOLDER}/.unset-variables`;
