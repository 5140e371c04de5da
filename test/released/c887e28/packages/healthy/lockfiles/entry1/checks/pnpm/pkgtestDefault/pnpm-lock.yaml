lockfileVersion: '9.0'

settings:
  autoInstallPeers: true
  excludeLinksFromLockfile: false

importers:

  .:
    dependencies:
      healthy-pkg:
        specifier: file:../../pkgtest/tarballs/healthy-pkg.tgz
        version: file:../../pkgtest/tarballs/healthy-pkg.tgz(picocolors@1.1.1)
      picocolors:
        specifier: 1.1.1
        version: 1.1.1

packages:

  healthy-pkg@file:../../pkgtest/tarballs/healthy-pkg.tgz:
    resolution: {integrity: sha512-FATeTXQzYS7fJQb8fKELMkRPjtLCkYR3Ayt7vB9+xumHy07lMdRPsemD3kw3peX2FUU97hoRjvRp8vw7qQVw5w==, tarball: file:../../pkgtest/tarballs/healthy-pkg.tgz}
    version: 1.0.0
    engines: {node: '>=18'}
    hasBin: true
    peerDependencies:
      picocolors: ^1.0.0
    peerDependenciesMeta:
      picocolors:
        optional: true

  ms@2.1.3:
    resolution: {integrity: sha512-6FlzubTLZG3J2a/NVCAleEhjzq5oxgHyaCU9yYXvcLsvoVaHJq/s5xXI6/XXP6tz7R9xAOtHnSO/tXtF3WRTlA==}

  picocolors@1.1.1:
    resolution: {integrity: sha512-xceH2snhtb5M9liqDsmEw56le376mTZkEX/jEb/RxNFyegNul7eNslCXP9FDj/Lcu0X8KEyMceP2ntpaHrDEVA==}

snapshots:

  healthy-pkg@file:../../pkgtest/tarballs/healthy-pkg.tgz(picocolors@1.1.1):
    dependencies:
      ms: 2.1.3
    optionalDependencies:
      picocolors: 1.1.1

  ms@2.1.3: {}

  picocolors@1.1.1: {}
