about: A patch renames an export of a module inside its bundle, which Node lists and nobody could use.
findings: []
