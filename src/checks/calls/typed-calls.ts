// Writes the calls that a release's declarations allow.
import type { Node } from "@babel/types";
import { entryPointsOf, specifierOf } from "../../model/entry-points.js";
import { DECLARATION, declarationBeside, typesOf } from "../../model/package-files.js";
import type { ReadablePackage } from "../../model/suite.js";
import { LARGEST_PARSED } from "../shared/parse-limits.js";
import { memberOf } from "../shared/uses/code.js";
import { isPublic } from "../shared/uses/describe.js";
import type { Entry } from "../shared/uses/protocol.js";
import type { Call } from "./call.js";
import { type Declarations, type Found, nameOf, readDeclarations } from "./declarations.js";
import { createValues, inTurn, type Values, withTypeParameters } from "./values.js";

const FOR_A_FUNCTION = 32;
const FOR_A_METHOD = 6;
const MOST_METHODS = 60;
const LONGEST = 400;
const SIGNATURE = /^TS(DeclareFunction|FunctionType|CallSignatureDeclaration)$/;

/** One list for each export, the plainest call first. */
export async function typedCalls(packed: ReadablePackage, entries: Entry[]): Promise<Call[][]> {
  const texts = await packed.read((file, size) => DECLARATION.test(file) && size <= LARGEST_PARSED, LARGEST_PARSED);
  const declarations = readDeclarations(texts);
  const write = createWriter(declarations, createValues(declarations));
  const files = { import: declarationFilesOf(packed, "import"), require: declarationFilesOf(packed, "require") };
  return entries.flatMap((entry) => {
    const file = declarations.fileAt(files[entry.method].get(entry.specifier) ?? "");
    const assigned = declarations.memberOf(file, "=");
    const root = entry.method === "import" ? ["default"] : [];
    const exported = declarations
      .namesOf(assigned.length > 0 ? assigned : file)
      .filter(isPublic)
      .map((name): [string[], Found[]] =>
        assigned.length > 0
          ? [[...root, name], declarations.memberOf(assigned, name)]
          : [[name], declarations.memberOf(file, name)],
      );
    return [[root, assigned] as [string[], Found[]], ...exported].map(([path, found]) =>
      write(path.reduce(memberOf, "pkg"), path, found)
        .filter(({ code }) => code.length <= LONGEST)
        .map((call) => ({ ...call, entry })),
    );
  });
}

function declarationFilesOf({ manifest, files }: ReadablePackage, method: Entry["method"]): Map<string, string> {
  const packed = new Set(files);
  const ofRoot = typesOf(manifest, packed)?.file ?? "index.d.ts";
  return new Map(
    entryPointsOf(manifest, files, ["types", "node", method]).map(({ subpath, target, field }) => {
      const beside = declarationBeside(target);
      const isOfField = subpath === "." && packed.has(ofRoot) && (field === "main" || !packed.has(beside));
      return [specifierOf(manifest.name, subpath), isOfField ? ofRoot : beside];
    }),
  );
}

type Written = Omit<Call, "entry">;

function createWriter(
  declarations: Declarations,
  values: Values,
): (code: string, path: string[], found: Found[]) => Written[] {
  /** Nothing where a required parameter has a type that no value is known for. */
  function argumentsFor(signature: Found): string[] {
    const { node, scope } = withTypeParameters(signature);
    const all: Node[] = "parameters" in node ? node.parameters : "params" in node ? node.params : [];
    const parameters = all
      .map((each) => (each.type === "TSParameterProperty" ? each.parameter : each))
      .filter((each) => nameOf(each) !== "this");
    const choices = parameters.map((each) => {
      const found =
        "typeAnnotation" in each && each.typeAnnotation ? values.of({ node: each.typeAnnotation, scope }) : [];
      return each.type === "RestElement"
        ? found.filter((value) => /^\[.+\]$/.test(value)).map((value) => value.slice(1, -1))
        : found;
    });
    const required = parameters.filter(
      (each) => each.type !== "RestElement" && !("optional" in each && each.optional),
    ).length;
    const listWith = (length: number, place = -1, value = ""): string[] => {
      const list = choices.slice(0, length).map((each, index) => (index === place ? value : each[0]));
      return list.includes(undefined) ? [] : [list.join(", ")];
    };
    const varied = choices.map((each, place) =>
      each.flatMap((value) => listWith(Math.max(required, place + 1), place, value)),
    );
    // A rest parameter of a type that is not known may be a tuple, and need arguments.
    const isOpen = parameters.some((each, place) => each.type === "RestElement" && choices[place]?.length === 0);
    return inTurn([isOpen ? [] : listWith(required), ...varied], FOR_A_FUNCTION);
  }

  function callsOf(callee: string, path: string[], signatures: Found[], most: number): Written[] {
    return inTurn(signatures.map(argumentsFor), most).map((list) => ({ code: `${callee}(${list})`, path }));
  }

  function methodsOf(
    owner: string,
    path: string[],
    members: Found[],
    isStatic: boolean,
    most = FOR_A_METHOD,
  ): Written[][] {
    const byName = new Map<string, Found[]>();
    for (const member of members) {
      const { node, scope } = member;
      const isHidden =
        ("accessibility" in node && /^pr/.test(node.accessibility ?? "")) || ("kind" in node && node.kind !== "method");
      const name =
        "key" in node && !isHidden && ("static" in node && node.static === true) === isStatic ? nameOf(node.key) : "";
      const held = /Property/.test(node.type) && "typeAnnotation" in node && node.typeAnnotation;
      const signatures = held ? signaturesIn({ node: held, scope }) : /Method/.test(node.type) ? [member] : [];
      if (isPublic(name) && signatures.length > 0) byName.set(name, [...(byName.get(name) ?? []), ...signatures]);
    }
    return [...byName]
      .slice(0, MOST_METHODS)
      .map(([name, signatures]) => callsOf(memberOf(owner, name), [...path, name], signatures, most));
  }

  function signaturesIn(type: Found): Found[] {
    return values.membersOf(type).members.filter(({ node }) => SIGNATURE.test(node.type));
  }

  function ofFunction(code: string, path: string[], signatures: Found[]): Written[][] {
    const first = signatures.find((each) => argumentsFor(each).length > 0);
    if (!first) return [];
    const { node, scope } = withTypeParameters(first);
    const annotation =
      "returnType" in node ? node.returnType : "typeAnnotation" in node ? node.typeAnnotation : undefined;
    const result = annotation?.type === "TSTypeAnnotation" ? annotation.typeAnnotation : undefined;
    const promised =
      result?.type === "TSTypeReference" && nameOf(result.typeName) === "Promise"
        ? result.typeParameters?.params[0]
        : undefined;
    const members = result ? values.membersOf({ node: promised ?? result, scope }).members : [];
    const made = `${code}(${argumentsFor(first)[0]})`;
    return [
      callsOf(code, path, signatures, FOR_A_FUNCTION),
      ...methodsOf(promised ? `(await ${made})` : made, path, members, false),
    ];
  }

  function ofClass(code: string, path: string[], found: Found): Written[][] {
    const { members } = values.membersOf(withTypeParameters(found));
    const all = members.filter(({ node }) => "kind" in node && node.kind === "constructor");
    // Its own constructors hide those that it inherits.
    const own = all.filter(({ scope }) => scope === all.at(-1)?.scope);
    const { node } = found;
    const isOpen =
      node.type === "ClassDeclaration" &&
      !node.abstract &&
      !own.some((each) => "accessibility" in each.node && /^pr/.test(each.node.accessibility ?? ""));
    const implied = "superClass" in node && node.superClass ? [] : [{ code: `new ${code}()`, path }];
    const made = !isOpen ? [] : own.length > 0 ? callsOf(`new ${code}`, path, own, FOR_A_FUNCTION) : implied;
    return [
      made,
      ...methodsOf(code, path, members, true),
      ...(made[0] ? methodsOf(made[0].code, path, members, false) : []),
    ];
  }

  function write(code: string, path: string[], found: Found[], depth = 1): Written[] {
    const lists = ofFunction(
      code,
      path,
      found.filter(({ node }) => SIGNATURE.test(node.type)),
    );
    for (const each of found) {
      const { node, scope } = each;
      const type = node.type === "VariableDeclarator" && "typeAnnotation" in node.id && node.id.typeAnnotation;
      if (node.type === "ClassDeclaration") lists.push(...ofClass(code, path, each));
      else if (type) {
        const { members } = values.membersOf({ node: type, scope });
        lists.push(
          ...ofFunction(code, path, signaturesIn({ node: type, scope })),
          ...methodsOf(code, path, members, false, FOR_A_FUNCTION),
        );
      }
    }
    // The members of what `export =` gives are exports themselves.
    const isNamespace = depth > 0 && path.length > 0 && path[0] !== "default";
    for (const name of isNamespace ? declarations.namesOf(found).filter(isPublic) : [])
      lists.push(write(memberOf(code, name), [...path, name], declarations.memberOf(found, name), depth - 1));
    return inTurn(lists, Number.POSITIVE_INFINITY);
  }

  return write;
}
