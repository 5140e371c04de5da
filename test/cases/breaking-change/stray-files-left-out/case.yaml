about: A patch leaves out the coverage report that the last release packed by mistake.
findings: []
