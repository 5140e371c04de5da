// The fields of an error that a probe has caught.
import { inspect } from "node:util";

export type Thrown = Partial<Record<"name" | "code" | "message" | "causes" | "stack" | "path" | "requiredBy", string>>;

const MAX_FIELD_LENGTH = 12_000;
const MAX_LINE_LENGTH = 800;

export function fieldsOf(error: unknown): Thrown {
  // A syntax error begins with its line of code, which in a minified file would leave no room for the rest.
  const text = (value: unknown): string | undefined =>
    typeof value === "string"
      ? value.replace(new RegExp(`^(.{${MAX_LINE_LENGTH}}).+$`, "gm"), "$1").slice(0, MAX_FIELD_LENGTH)
      : undefined;
  try {
    if (typeof error !== "object" || error === null || !("message" in error)) return { message: text(inspect(error)) };
    const { name, code, message, stack, path, requireStack, cause } = error as Record<string, unknown>;
    return {
      name: text(name),
      code: text(code),
      message: text(message),
      stack: text(stack),
      path: text(path),
      requiredBy: Array.isArray(requireStack) ? text(requireStack[0]) : undefined,
      causes: cause === undefined ? undefined : text(inspect(cause)),
    };
  } catch {
    return {};
  }
}
