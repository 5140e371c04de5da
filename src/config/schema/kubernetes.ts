import { duration, flag, oneOf, parsed, section, text } from "../../model/setting-values.js";

const objectName = parsed(
  "a name of lower-case letters, digits and dashes",
  (name) => name.match(/^[a-z\d]([a-z\d.-]*[a-z\d])?$/)?.[0],
);

const repository = parsed(
  "a registry's host and a path, such as registry.example.com/team/pkgtest, with no scheme or tag",
  (name) => name.match(/^(localhost|[\w-]+(\.[\w-]+)+|[\w-]+(?=:))(:\d+)?(\/[a-z\d][a-z\d._-]*)+$/)?.[0],
);

export const kubernetes = section({
  context: text.optional().describe("A context of your kubeconfig. By default, the current one."),
  namespace: objectName.optional().describe("Where the pods run. By default, the context's."),
  runtimeClass: objectName.optional().describe("The RuntimeClass of the pods."),
  removeNetwork: flag.optional().describe("Has an init container with NET_ADMIN remove each pod's network interfaces."),
  imageRepository: repository.optional().describe("Where pkgtest pushes the images that it makes."),
  architecture: oneOf(["x64", "arm64"], { amd64: "x64" }).optional().describe("By default, that of most nodes."),
  startTimeout: duration
    .optional()
    .describe("How long to wait for a pod while no other starts or ends. By default, 10m."),
});
