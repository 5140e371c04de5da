declare module "npm-packlist" {
  /** The files that npm would pack, with forward slashes. It runs nothing. */
  export default function packlist(tree: object): Promise<string[]>;
}
