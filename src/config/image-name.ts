/** The Node version in the tag of an image such as `node:22-alpine`, and that name with `{node}` in its place. */
export function nodeInImage(image: string): { spec: string; template: string } | undefined {
  const [, repository, version, variant] =
    image.match(/^((?:.*\/)?node):(\d+(?:\.\d+){0,2}|lts|latest)(-[\w.-]+)?$/) ?? [];
  return version ? { spec: version, template: `${repository}:{node}${variant ?? ""}` } : undefined;
}

/** Whether it is the base that pkgtest would choose anyway, and can get from either image source. */
export function isDefaultImage(template: string): boolean {
  return /^(docker\.io\/)?(library\/)?node:\{node\}-slim$/.test(template);
}
