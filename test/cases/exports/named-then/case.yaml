about: A module exports a function named "then", which import() takes for a promise's.
findings: []
