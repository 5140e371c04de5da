// Compiles only while pkgtest takes all that the release took, and gives all that it gave.
import type * as Now from "pkgtest-sandbox";
import type * as Then from "./types/index.js";

type Within<Part extends Whole, Whole> = Part;

/** The members of an enum are told by their strings, since two copies of one enum are different types. */
type Plain<Value> = Value extends string
  ? `${Value}`
  : Value extends (...args: infer Args) => infer Result
    ? (...args: Plain<Args>) => Plain<Result>
    : Value extends Promise<infer Result>
      ? Promise<Plain<Result>>
      : Value extends AbortSignal | Uint8Array
        ? Value
        : Value extends object
          ? { [Key in keyof Value]: Plain<Value[Key]> }
          : Value;

/** Later releases add kinds of finding, suites and the like, so any string may stand where a name stood. */
type Open<Value> = Value extends string
  ? string
  : Value extends (...args: never[]) => unknown
    ? (...args: never[]) => unknown
    : Value extends object
      ? { [Key in keyof Value]: Open<Value[Key]> }
      : Value;

/** Every key at every depth, optional ones too, and every name that it may hold. */
type Paths<Value> = Value extends (...args: never[]) => unknown
  ? never
  : Value extends (infer Item)[]
    ? Paths<Item>
    : Value extends string
      ? `=${Value}`
      : Value extends AbortSignal
        ? never
        : Value extends object
          ? { [Key in NamedKeys<Value>]: Key | `${Key}.${Paths<Value[Key]>}` }[NamedKeys<Value>]
          : never;
type NamedKeys<Value> = keyof { [Key in keyof Value as string extends Key ? never : Key]: 0 } & keyof Value & string;

/** The compiler's message names what is left over. */
type Nothing<Lost extends never> = Lost;
type Lost<Old, New> = Exclude<Paths<Old>, Paths<New>>;

/** A function in additionalFiles is handed the config, which may have gained keys and values. */
type WithoutFunctions<Value> = Value extends (...args: never[]) => unknown
  ? never
  : Value extends object
    ? { [Key in keyof Value]: WithoutFunctions<Value[Key]> }
    : Value;

export type Inputs = [
  Within<Plain<Then.RunOptions>, Plain<Now.RunOptions>>,
  Within<WithoutFunctions<Then.UserConfig>, Now.UserConfig>,
  Within<Plain<ReturnType<Then.AddFilePerTestProjectCreate>>, Plain<ReturnType<Now.AddFilePerTestProjectCreate>>>,
  Nothing<Lost<Then.RunOptions, Now.RunOptions>>,
  Nothing<Lost<Then.UserConfig, Now.UserConfig>>,
];

export type Outputs = [
  Within<Now.Report, Open<Then.Report>>,
  Within<WithoutFunctions<Now.CreateTestProjectInfo>, Open<Then.CreateTestProjectInfo>>,
  Nothing<Lost<Then.Report, Now.Report>>,
  Nothing<Lost<Then.CreateTestProjectInfo, Now.CreateTestProjectInfo>>,
];
