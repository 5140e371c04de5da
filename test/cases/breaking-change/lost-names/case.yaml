about: A minor release loses an export from two entry points, a subpath and its bin.
example: true
findings:
  - severity: error
    kind: breaking-change
    says: 'no longer exports parse and parse from "sample-pkg/other".*example: import \{ parse \} from "sample-pkg";'
  - severity: error
    kind: breaking-change
    says: 'no longer offers "sample-pkg/extra".*example: require\("sample-pkg/extra"\);'
  - severity: error
    kind: breaking-change
    says: no longer has the command "sample"
