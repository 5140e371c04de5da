// What a packed file's path says about who it is for.

/** Tests, their data, and examples. */
export const FOR_TESTS =
  /(^|\/)(__\w+__|tests?|specs?|e2e|fixtures?|test-?data|mocks?|examples?|samples?|demos?|bench(marks?)?)\/|[./_-](test|spec|fixture|mock|stories)s?\.\w+$/i;

export const FOR_READING =
  /(^|\/)docs?\/|\.(md|markdown|mdx|rst)$|(^|\/)(readme|licen[cs]e|changelog|history|notice|authors)[^/]*$/i;
