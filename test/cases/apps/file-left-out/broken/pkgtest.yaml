apps: [example]
