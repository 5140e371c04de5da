node: [22]
packageManagers: [npm]
compare: ./last
apps: [example]
