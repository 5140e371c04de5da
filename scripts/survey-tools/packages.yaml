# The packages of scripts/survey, by kind. See docs/survey.md.

node:
  - "@hapi/hoek@11.0.7"
  - acorn@8.19.0
  - ajv@8.20.0
  - async@3.2.6
  - axios@1.21.1
  - bcryptjs@3.0.3
  - bluebird@3.7.2
  - body-parser@2.4.0
  - cheerio@1.2.0
  - chokidar@6.0.0
  - commander@15.1.0
  - compression@1.8.2
  - connect@3.7.0
  - cookie@2.0.2
  - cors@2.8.6
  - cross-spawn@7.0.6
  - debug@4.4.3
  - dotenv@18.0.10
  - ejs@7.0.2
  - eventemitter3@5.0.4
  - express@5.3.0
  - fast-glob@3.3.3
  - fastify@5.12.8
  - follow-redirects@1.16.3
  - form-data@4.0.6
  - fs-extra@11.4.1
  - glob@15.0.0
  - graceful-fs@4.2.12
  - graphql@17.1.0
  - handlebars@4.7.10
  - helmet@8.3.0
  - hono@4.13.23
  - iconv-lite@0.7.3
  - ini@7.0.0
  - ioredis@6.1.0
  - joi@18.3.2
  - js-yaml@5.5.0
  - jsdom@31.0.1
  - jsonwebtoken@9.0.3
  - koa@3.3.0
  - lru-cache@11.5.3
  - micromatch@4.0.8
  - mime-types@3.0.2
  - minimatch@11.0.9
  - minimist@1.2.8
  - ms@2.1.3
  - mysql2@3.26.1
  - node-fetch@3.3.2
  - nodemailer@10.6.1
  - pg@8.23.1
  - picocolors@1.1.1
  - picomatch@4.0.7
  - pino@10.4.0
  - postcss@8.5.34
  - protobufjs@8.8.1
  - qs@6.17.1
  - readable-stream@4.8.0
  - semver@7.8.6
  - signal-exit@4.1.0
  - source-map@0.8.0
  - tar@8.1.5
  - undici@8.12.4
  - webpack@5.113.0
  - which@7.0.0
  - winston@3.19.0
  - ws@8.23.0
  - yaml@2.9.1
  - yargs@18.2.0
  - yauzl@3.4.0

universal:
  - big.js@7.0.1
  - crypto-js@4.2.0
  - dayjs@1.11.23
  - decimal.js@10.6.0
  - fflate@0.8.3
  - fuse.js@7.5.0
  - i18next@27.2.11
  - immer@11.2.10
  - immutable@5.2.1
  - jose@6.2.19
  - jszip@3.10.2
  - lodash@4.18.1
  - luxon@3.7.2
  - markdown-it@15.0.3
  - marked@18.2.1
  - moment@2.31.0
  - pako@3.0.3
  - papaparse@5.7.1
  - reflect-metadata@0.2.2
  - regenerator-runtime@0.14.1
  - superstruct@2.0.2
  - tslib@2.9.1
  - underscore@1.13.8
  - uuid@14.0.3
  - valibot@1.5.0
  - xstate@5.33.4
  - yup@1.7.1
  - zod@4.6.7

browser:
  - "@floating-ui/dom@1.8.0"
  - "@popperjs/core@2.11.8"
  - alpinejs@3.17.5
  - animejs@4.5.0
  - bootstrap@5.3.9
  - chart.js@4.6.1
  - clipboard@2.0.11
  - dompurify@3.4.18
  - focus-trap@8.2.4
  - hammerjs@2.0.8
  - htmx.org@4.0.1
  - idb@8.0.4
  - jquery@4.0.0
  - js-cookie@3.0.8
  - katex@0.19.1
  - leaflet@1.9.4
  - lit@3.3.3
  - localforage@1.10.0
  - preact@11.2.0
  - prismjs@1.30.0
  - sortablejs@1.15.7
  - svelte@5.60.1
  - web-vitals@6.2.3
  - whatwg-fetch@3.6.20
  - zone.js@0.16.3

react:
  - "@emotion/react@11.14.0"
  - "@radix-ui/react-slot@1.5.0"
  - classnames@2.5.1
  - client-only@0.0.1
  - clsx@2.1.1
  - prop-types@15.8.1
  - react-dom@19.3.1
  - react-error-boundary@6.1.6
  - react-is@19.3.1
  - react-redux@9.3.1
  - react-transition-group@4.4.5
  - react@19.3.1
  - redux@5.0.1
  - server-only@0.0.1
  - swr@2.5.1
  - use-sync-external-store@1.7.0

cli:
  - coffeescript@2.7.0
  - concurrently@10.0.7
  - cross-env@10.1.0
  - he@2.0.0
  - http-server@14.1.1
  - husky@9.1.7
  - json5@2.2.3
  - mkdirp@3.0.1
  - npm-run-all2@9.0.4
  - only-allow@1.2.2
  - rimraf@6.1.4
  - terser@5.51.4
  - uglify-js@3.19.3

native:
  - "@node-rs/argon2@2.2.2"
  - "@parcel/watcher@2.6.0"
  - "@resvg/resvg-js@2.6.2"
  - bufferutil@4.1.0
  - esbuild@0.28.2
  - lightningcss@1.33.0
  - oxc-parser@0.160.0
  - rollup@4.70.0
  - sharp@0.35.6

types-only:
  - "@standard-schema/spec@1.1.0"
  - "@types/estree@1.0.10"
  - "@types/express@5.0.6"
  - "@types/json-schema@7.0.15"
  - "@types/react@19.3.0"
  - csstype@3.2.4
  - undici-types@8.12.4
  - utility-types@3.11.0

esm-only:
  - camelcase@10.0.0
  - chai@6.3.0
  - chalk@6.0.1
  - d3-array@3.2.5
  - d3-scale@4.0.3
  - find-up@8.0.0
  - globby@16.2.4
  - ky@2.1.0
  - micromark@4.0.3
  - nanoid@6.0.2
  - open@11.0.4
  - ora@10.0.0
  - p-limit@7.3.3
  - p-map@7.1.1
  - p-queue@10.0.0
  - pretty-bytes@7.2.0
  - string-width@9.0.0
  - strip-ansi@7.2.0
  - unified@11.0.5
  - yoga-layout@3.2.1

wildcard-exports:
  - "@babel/runtime@8.1.2"
  - "@noble/hashes@2.4.0"
  - "@swc/helpers@0.5.24"
  - nanostores@1.5.5

optional-peers:
  - cosmiconfig@10.0.1
  - fdir@6.5.0
  - jotai@3.0.2
  - pinia@4.1.0
  - postcss-load-config@6.0.1
  - valtio@2.3.2
  - zustand@5.1.0

data-and-styles:
  - "@fontsource/inter@5.3.0"
  - "@tsconfig/node22@22.0.6"
  - animate.css@4.1.1
  - color-name@2.1.1
  - globals@17.14.0
  - mime-db@1.54.0
  - normalize.css@8.0.1
  - spdx-license-ids@3.0.24
