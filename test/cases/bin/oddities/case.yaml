about: Bins that start, and make what they like of --help.
findings: []
