// The names that users see. Their types are left to inference, so that the published declarations spell them out.
import { distinct } from "../base/lists.js";
import type { SHARED_KINDS } from "../causes/index.js";
import { OWN_SUITE_NAMES } from "../model/names.js";
import { CHECKS, TITLES } from "./index.js";
import type * as table from "./table.js";

type Listed = (typeof table)[keyof typeof table];
type KindsOf<Each> = Each extends { kinds: infer Kinds } ? keyof Kinds : never;

const namesOf = <Name>(names: string[]) => distinct(names) as (Name extends infer Each ? Each : never)[];

export const CHECK_SUITES = namesOf<NonNullable<Listed["suite"]>>(CHECKS.flatMap(({ suite }) => suite ?? []));
export const TEST_TYPES = distinct([...CHECK_SUITES, ...OWN_SUITE_NAMES]);
export const FINDING_KINDS = namesOf<KindsOf<Listed> | keyof typeof SHARED_KINDS>(Object.keys(TITLES));

export type CheckSuite = (typeof CHECK_SUITES)[number];
export type TestType = (typeof TEST_TYPES)[number];
export type FindingKind = (typeof FINDING_KINDS)[number];
