import vendors from "ci-info/vendors.json" with { type: "json" };

type Variables = Readonly<Record<string, string | undefined>>;

/**
 * Whether this is a CI job. `CI` decides where it is set, and otherwise the variables of the services that ci-info lists.
 *
 * ci-info's own `isCI` also takes `BUILD_ID`, `BUILD_NUMBER` or `RUN_ID` alone. A developer's shell may have one of
 * those, and CI trusts a project's config without asking.
 */
export function isCI(variables: Variables): boolean {
  const stated = variables.CI?.trim().toLowerCase();
  if (stated) return stated !== "0" && stated !== "false";
  return vendors.some(({ env }) => [env].flat().every((sign) => shows(sign, variables)));
}

/** A sign is a variable's name, any of several names, a part of a value, or whole values. */
function shows(sign: string | object, variables: Variables): boolean {
  if (typeof sign === "string") return Boolean(variables[sign]);
  if ("any" in sign && Array.isArray(sign.any)) return sign.any.some((name) => variables[name]);
  if ("env" in sign && "includes" in sign) return variables[String(sign.env)]?.includes(String(sign.includes)) ?? false;
  return Object.entries(sign).every(([name, value]) => variables[name] === value);
}
