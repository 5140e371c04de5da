# The verdicts that scripts/survey expects. They are model-labelled. See docs/survey.md.
# Each kind under "errors" has a line on how it was confirmed with plain tools.
"@babel/runtime@8.1.2": { exitCode: 0 }
"@emotion/react@11.14.0":
  errors:
    broken-types: tsc 5.9 --strict on an import of "@emotion/react/_isolated-hnrs" gives TS7016 for "hoist-non-react-statics"
  exitCode: 44
  warnings:
    - breaking-change
    - range-too-low
    - types-differ
"@floating-ui/dom@1.8.0": { exitCode: 0 }
"@fontsource/inter@5.3.0": { exitCode: 0 }
"@hapi/hoek@11.0.7": { exitCode: 0 }
"@noble/hashes@2.4.0": { exitCode: 0 }
"@node-rs/argon2@2.2.2":
  errors:
    breaks-consumer: package.json has a "browser" field, and esbuild --bundle --platform=browser cannot resolve "@node-rs/argon2-wasm32-wasi"
  exitCode: 44
  warnings:
    - breaks-consumer
"@parcel/watcher@2.6.0": { exitCode: 0 }
"@popperjs/core@2.11.8": { exitCode: 0, warnings: [breaking-change, types-differ] }
"@radix-ui/react-slot@1.5.0": { exitCode: 0, warnings: [range-too-low] }
"@resvg/resvg-js@2.6.2": { exitCode: 0 }
"@standard-schema/spec@1.1.0": { exitCode: 0 }
"@swc/helpers@0.5.24":
  errors:
    breaking-change: in node, import "@swc/helpers/_/_jsx" works with 0.5.23 and throws with this version
  exitCode: 44
  warnings:
    - breaking-change
"@tsconfig/node22@22.0.6": { exitCode: 0 }
"@types/estree@1.0.10": { exitCode: 0 }
"@types/express@5.0.6": { exitCode: 0 }
"@types/json-schema@7.0.15": { exitCode: 0 }
"@types/react@19.3.0": { exitCode: 0 }
acorn@8.19.0: { exitCode: 0 }
ajv@8.20.0: { exitCode: 0, warnings: [types-differ] }
alpinejs@3.17.5: { exitCode: 0, warnings: [needs-browser] }
animate.css@4.1.1: { exitCode: 0 }
animejs@4.5.0:
  errors:
    breaking-change: tsc compiles an onComplete callback with two parameters with 4.4.1, and not with 4.5.0
  exitCode: 44
  warnings:
    - breaking-change
    - broken-types
    - range-too-low
async@3.2.6: { exitCode: 0 }
axios@1.21.1: { exitCode: 0 }
bcryptjs@3.0.3: { exitCode: 0 }
big.js@7.0.1: { exitCode: 0 }
bluebird@3.7.2: { exitCode: 0 }
body-parser@2.4.0:
  errors:
    breaking-change: in node, import { getCharset } from "body-parser/lib/utils" works with 2.3.0 and throws with this version
  exitCode: 44
bootstrap@5.3.9: { exitCode: 0, warnings: [needs-browser] }
bufferutil@4.1.0: { exitCode: 0 }
camelcase@10.0.0: { exitCode: 0 }
chai@6.3.0: { exitCode: 0 }
chalk@6.0.1: { exitCode: 0 }
chart.js@4.6.1: { exitCode: 0, warnings: [breaking-change, broken-types, range-too-low, types-differ] }
cheerio@1.2.0: { exitCode: 0, warnings: [breaks-consumer] }
chokidar@6.0.0: { exitCode: 0 }
classnames@2.5.1: { exitCode: 0 }
client-only@0.0.1: { exitCode: 0 }
clipboard@2.0.11: { exitCode: 0 }
clsx@2.1.1: { exitCode: 0 }
coffeescript@2.7.0: { exitCode: 0, warnings: [broken-bin] }
color-name@2.1.1: { exitCode: 0 }
commander@15.1.0: { exitCode: 0 }
compression@1.8.2: { exitCode: 0 }
concurrently@10.0.7: { exitCode: 0 }
connect@3.7.0: { exitCode: 0 }
cookie@2.0.2: { exitCode: 0 }
cors@2.8.6: { exitCode: 0 }
cosmiconfig@10.0.1: { exitCode: 0 }
cross-env@10.1.0: { exitCode: 0 }
cross-spawn@7.0.6: { exitCode: 0 }
crypto-js@4.2.0: { exitCode: 0 }
csstype@3.2.4: { exitCode: 0, warnings: [breaking-change, not-compared] }
d3-array@3.2.5: { exitCode: 0 }
d3-scale@4.0.3: { exitCode: 0 }
dayjs@1.11.23: { exitCode: 0 }
debug@4.4.3: { exitCode: 0 }
decimal.js@10.6.0: { exitCode: 0, warnings: [types-differ] }
dompurify@3.4.18: { exitCode: 0 }
dotenv@18.0.10:
  errors:
    breaks-consumer: package.json has a "browser" field, and esbuild --bundle --platform=browser cannot resolve "path"
  exitCode: 44
ejs@7.0.2: { exitCode: 0 }
esbuild@0.28.2: { exitCode: 0 }
eventemitter3@5.0.4:
  errors:
    types-differ: index.d.ts has "export default" where 5.0.3 has "export =", and in node, require("eventemitter3").default is not a constructor
  exitCode: 44
  warnings:
    - types-differ
express@5.3.0: { exitCode: 0 }
fast-glob@3.3.3: { exitCode: 0 }
fastify@5.12.8: { exitCode: 0 }
fdir@6.5.0: { exitCode: 0, warnings: [breaking-change] }
fflate@0.8.3: { exitCode: 0, warnings: [breaking-change, broken-types] }
find-up@8.0.0: { exitCode: 0 }
focus-trap@8.2.4: { exitCode: 0 }
follow-redirects@1.16.3: { exitCode: 0 }
form-data@4.0.6: { exitCode: 0 }
fs-extra@11.4.1: { exitCode: 0 }
fuse.js@7.5.0: { exitCode: 0, warnings: [types-differ] }
glob@15.0.0: { exitCode: 0 }
globals@17.14.0: { exitCode: 0 }
globby@16.2.4: { exitCode: 0 }
graceful-fs@4.2.12: { exitCode: 0 }
graphql@17.1.0:
  errors:
    breaking-change: in node, import "graphql/jsutils/getBySet.js" works with 17.0.2 and throws with this version
  exitCode: 44
  warnings:
    - not-checked
hammerjs@2.0.8: { exitCode: 0, warnings: [needs-browser] }
handlebars@4.7.10: { exitCode: 0, warnings: [types-differ] }
he@2.0.0: { exitCode: 0 }
helmet@8.3.0:
  errors:
    breaking-change: "tsc compiles contentSecurityPolicy({ useDefaults: false }) with 8.2.0 and not with 8.3.0, and Node now throws for it"
  exitCode: 44
  warnings:
    - call-throws
hono@4.13.23: { exitCode: 0, warnings: [broken-types, not-checked] }
htmx.org@4.0.1: { exitCode: 0, warnings: [breaking-change, broken-source-maps, needs-browser] }
http-server@14.1.1: { exitCode: 0 }
husky@9.1.7: { exitCode: 0 }
i18next@27.2.11: { exitCode: 0, warnings: [types-differ] }
iconv-lite@0.7.3:
  errors:
    breaks-consumer: package.json has a "browser" field, and esbuild --bundle --platform=browser cannot resolve "string_decoder"
  exitCode: 44
  warnings:
    - types-differ
idb@8.0.4: { exitCode: 0, warnings: [broken-types] }
immer@11.2.10: { exitCode: 0 }
immutable@5.2.1: { exitCode: 0, warnings: [breaking-change] }
ini@7.0.0: { exitCode: 0 }
ioredis@6.1.0:
  errors:
    broken-types: tsc 5.9 --strict on an import of "ioredis" gives TS7016 for "redis-errors"
  exitCode: 44
  warnings:
    - types-differ
joi@18.3.2: { exitCode: 0 }
jose@6.2.19: { exitCode: 0 }
jotai@3.0.2: { exitCode: 0, warnings: [needs-optional-peer] }
jquery@4.0.0: { exitCode: 0, warnings: [needs-browser] }
js-cookie@3.0.8: { exitCode: 0 }
js-yaml@5.5.0: { exitCode: 0 }
jsdom@31.0.1: { exitCode: 0 }
json5@2.2.3: { exitCode: 0 }
jsonwebtoken@9.0.3: { exitCode: 0 }
jszip@3.10.2: { exitCode: 0, warnings: [breaking-change] }
katex@0.19.1: { exitCode: 0, warnings: [types-differ] }
koa@3.3.0: { exitCode: 0 }
ky@2.1.0: { exitCode: 0, warnings: [breaking-change] }
leaflet@1.9.4: { exitCode: 0, warnings: [needs-browser] }
lightningcss@1.33.0: { exitCode: 0, warnings: [breaking-change] }
lit@3.3.3: { exitCode: 0 }
localforage@1.10.0: { exitCode: 0, warnings: [breaking-change] }
lodash@4.18.1: { exitCode: 0 }
lru-cache@11.5.3:
  errors:
    missing-file: the installed package has no dist/esm/react-native/index.min.js, which "exports" names
  exitCode: 44
luxon@3.7.2: { exitCode: 0, warnings: [broken-source-maps] }
markdown-it@15.0.3: { exitCode: 0 }
marked@18.2.1: { exitCode: 0 }
micromark@4.0.3: { exitCode: 0 }
micromatch@4.0.8: { exitCode: 0 }
mime-db@1.54.0:
  errors:
    breaking-change: in node, assert("image/hsj2" in require("mime-db")) works with 1.53.0 and throws with this version
  exitCode: 44
mime-types@3.0.2:
  errors:
    breaking-change: on Node 16, npm install --engine-strict works with 3.0.1 and gives EBADENGINE with this version
  exitCode: 44
minimatch@11.0.9: { exitCode: 0 }
minimist@1.2.8: { exitCode: 0 }
mkdirp@3.0.1: { exitCode: 0 }
moment@2.31.0: { exitCode: 0 }
ms@2.1.3: { exitCode: 0 }
mysql2@3.26.1: { exitCode: 0, warnings: [types-differ] }
nanoid@6.0.2: { exitCode: 0 }
nanostores@1.5.5: { exitCode: 0 }
node-fetch@3.3.2: { exitCode: 0 }
nodemailer@10.6.1: { exitCode: 0 }
normalize.css@8.0.1: { exitCode: 0 }
npm-run-all2@9.0.4:
  errors:
    broken-types: tsc 5.9 --strict on an import of "npm-run-all2" gives TS7016 for "read-package-json-fast"
  exitCode: 44
only-allow@1.2.2: { exitCode: 0 }
open@11.0.4: { exitCode: 0 }
ora@10.0.0: { exitCode: 0 }
oxc-parser@0.160.0:
  errors:
    breaks-consumer: package.json has a "browser" field, and esbuild --bundle --platform=browser cannot resolve "@oxc-parser/binding-wasm32-wasip1"
    undeclared-dependency: after npm install, esbuild cannot resolve the import of "@oxc-parser/binding-wasm32-wasip1", which package.json does not list
  exitCode: 44
  warnings:
    - breaks-consumer
    - network-blocked
    - types-differ
p-limit@7.3.3: { exitCode: 0 }
p-map@7.1.1: { exitCode: 0 }
p-queue@10.0.0: { exitCode: 0 }
pako@3.0.3: { exitCode: 0, warnings: [types-differ] }
papaparse@5.7.1: { exitCode: 0 }
pg@8.23.1: { exitCode: 0 }
picocolors@1.1.1: { exitCode: 0 }
picomatch@4.0.7: { exitCode: 0 }
pinia@4.1.0: { exitCode: 0 }
pino@10.4.0: { exitCode: 0, warnings: [breaking-change] }
postcss-load-config@6.0.1: { exitCode: 0 }
postcss@8.5.34: { exitCode: 0 }
preact@11.2.0: { exitCode: 0, warnings: [breaks-consumer, types-differ] }
pretty-bytes@7.2.0: { exitCode: 0 }
prismjs@1.30.0: { exitCode: 0 }
prop-types@15.8.1: { exitCode: 0 }
protobufjs@8.8.1: { exitCode: 0 }
qs@6.17.1: { exitCode: 0 }
react-dom@19.3.1: { exitCode: 0 }
react-error-boundary@6.1.6: { exitCode: 0, warnings: [broken-types] }
react-is@19.3.1: { exitCode: 0 }
react-redux@9.3.1: { exitCode: 0, warnings: [breaking-change] }
react-transition-group@4.4.5: { exitCode: 0, warnings: [breaking-change] }
react@19.3.1: { exitCode: 0 }
readable-stream@4.8.0: { exitCode: 0 }
redux@5.0.1: { exitCode: 0 }
reflect-metadata@0.2.2: { exitCode: 0 }
regenerator-runtime@0.14.1: { exitCode: 0 }
rimraf@6.1.4: { exitCode: 0 }
rollup@4.70.0: { exitCode: 0 }
semver@7.8.6: { exitCode: 0 }
server-only@0.0.1: { exitCode: 0 }
sharp@0.35.6:
  errors:
    breaking-change: tsc compiles heif({}) with 0.35.5, and not with 0.35.6
  exitCode: 44
  warnings:
    - types-differ
signal-exit@4.1.0: { exitCode: 0 }
sortablejs@1.15.7: { exitCode: 0 }
source-map@0.8.0:
  errors:
    breaks-consumer: package.json has a "browser" field, and esbuild --bundle --platform=browser cannot resolve "url"
  exitCode: 44
  warnings:
    - types-differ
spdx-license-ids@3.0.24: { exitCode: 0 }
string-width@9.0.0: { exitCode: 0 }
strip-ansi@7.2.0: { exitCode: 0 }
superstruct@2.0.2: { exitCode: 0, warnings: [broken-source-maps, broken-types] }
svelte@5.60.1: { exitCode: 0, warnings: [breaks-consumer, other-runtime] }
swr@2.5.1: { exitCode: 0, warnings: [range-too-low] }
tar@8.1.5: { exitCode: 0, warnings: [types-differ] }
terser@5.51.4: { exitCode: 0, warnings: [broken-types, types-differ] }
tslib@2.9.1: { exitCode: 0 }
uglify-js@3.19.3: { exitCode: 0, warnings: [may-fail-later] }
underscore@1.13.8:
  errors:
    breaking-change: in node, require("underscore/modules/_set.js") works with 1.13.7 and throws with this version
  exitCode: 44
  warnings:
    - breaking-change
    - broken-source-maps
undici-types@8.12.4: { exitCode: 0 }
undici@8.12.4: { exitCode: 0, warnings: [types-differ] }
unified@11.0.5: { exitCode: 0 }
use-sync-external-store@1.7.0: { exitCode: 0 }
utility-types@3.11.0: { exitCode: 0, warnings: [broken-source-maps] }
uuid@14.0.3: { exitCode: 0 }
valibot@1.5.0: { exitCode: 0, warnings: [breaking-change] }
valtio@2.3.2: { exitCode: 0, warnings: [needs-optional-peer] }
web-vitals@6.2.3: { exitCode: 0, warnings: [broken-types] }
webpack@5.113.0:
  errors:
    breaking-change: tsc compiles CodeGenerationResults.getData with any string as its key with 5.112.2, and not with 5.113.0
  exitCode: 44
  warnings:
    - breaking-change
    - dependency-needs-newer-node
    - not-compared
whatwg-fetch@3.6.20: { exitCode: 0 }
which@7.0.0: { exitCode: 0 }
winston@3.19.0:
  errors:
    breaks-consumer: package.json has a "browser" field, and esbuild --bundle --platform=browser cannot resolve "util"
  exitCode: 44
  warnings:
    - dependency-needs-newer-node
ws@8.23.0: { exitCode: 0 }
xstate@5.33.4: { exitCode: 0 }
yaml@2.9.1: { exitCode: 0 }
yargs@18.2.0:
  errors:
    broken-types: browser.d.ts imports ./build/lib/yargs-factory, which has no declarations in the installed package, and tsc 5.9 fails on "yargs/browser"
  exitCode: 44
  warnings:
    - broken-types
    - other-runtime
yauzl@3.4.0: { exitCode: 0, warnings: [undefined-name] }
yoga-layout@3.2.1: { exitCode: 0 }
yup@1.7.1: { exitCode: 0 }
zod@4.6.7: { exitCode: 0, warnings: [not-checked] }
zone.js@0.16.3: { exitCode: 0, warnings: [other-runtime, undeclared-dependency] }
zustand@5.1.0: { exitCode: 0, warnings: [breaking-change, needs-optional-peer] }
