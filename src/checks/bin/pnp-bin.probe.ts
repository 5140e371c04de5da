// Usage: pnp-bin.cjs <package name> <file> [arguments...]
//
// Runs a file of a package as Node's main module. Only PnP's hooks know where the package is.
import Module from "node:module";
import { packageFolder } from "../shared/in-probe.js";

const [name = "", file] = process.argv.splice(2, 2);
process.argv[1] = `${packageFolder(name)}/${file}`;
Module.runMain();
