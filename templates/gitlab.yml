# Docker-in-Docker needs a privileged runner. A runner of your own also needs "/certs/client" among its volumes.
# GitLab caches only folders inside the project.
pkgtest:
  image: node:24
  services: [docker:28-dind]
  variables:
    DOCKER_HOST: tcp://docker:2376
    DOCKER_TLS_CERTDIR: /certs
    DOCKER_TLS_VERIFY: "1"
    DOCKER_CERT_PATH: /certs/client
    PKGTEST_CACHE_DIR: $CI_PROJECT_DIR/.pkgtest/cache
  cache:
    key: pkgtest
    paths: [.pkgtest/cache]
    when: always
  script:
    - npm ci
    - node_modules/.bin/pkgtest --reporter html --reporter junit=.pkgtest/junit.xml
  artifacts:
    when: always
    # The ignore files keep the rest out of git and out of a tarball, in the later stages that get them.
    paths: [.pkgtest/report.html, .pkgtest/logs, .pkgtest/.gitignore, .pkgtest/.npmignore]
    reports:
      junit: .pkgtest/junit.xml
