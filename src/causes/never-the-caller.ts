// What no argument can bring about: a name that nothing defines, or a file or a package that the code itself lacks.
import type { ObservedError, PackageFacts } from "../model/report.js";
import type { Cause } from "./cause.js";
import { nameOf } from "./errors.js";
import { tarballLacks } from "./missing-file.js";
import { undeclaredIn } from "./undeclared-dependency.js";

/** A call, an example and a reading of the code give the same cause, so that one fault is one finding. */
export function ownFaultOf({ problem, place, message }: ObservedError, facts: PackageFacts): Cause {
  const file = place ? nameOf(place, facts.name) : "the package";
  if (problem?.type === "missing-package") return undeclaredIn(file, problem.name, facts);
  if (problem?.type === "missing-file")
    return tarballLacks(problem.place.file, facts, `${file} ${problem.by === "fs" ? "reads" : "loads"}`);
  const [name = ""] = message.split(" ");
  const isOfCommonJs = problem?.type === "commonjs-in-esm";
  return {
    kind: "undefined-name",
    fault: `undefined name ${name}`,
    message: `${file} uses ${name}, which ${isOfCommonJs ? "an ES module does not have" : "is not defined"}`,
    fix: isOfCommonJs
      ? "derive paths from import.meta.url, and require from createRequire(import.meta.url)"
      : `import or declare ${name}. If your sources do, the build has dropped it`,
  };
}
