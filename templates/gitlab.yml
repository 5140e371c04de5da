# Docker-in-Docker needs a privileged runner. GitLab caches only folders inside the project.
pkgtest:
  image: node:24
  services: [docker:dind]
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
    - npx --no -- pkgtest --reporter html --reporter junit=.pkgtest/junit.xml
  artifacts:
    when: always
    paths: [.pkgtest/report.html, .pkgtest/logs]
    reports:
      junit: .pkgtest/junit.xml
