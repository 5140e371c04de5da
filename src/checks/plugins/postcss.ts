import { isNamedFor, type PluginHost, tryFactory } from "./host.js";

const SAMPLE = `@charset "utf-8";
@layer base, theme;
/* A comment. */
:root { --gap: 4px; --empty: ; --brand: #ff000080; color-scheme: light dark }
@media (min-width: 40rem) and (prefers-color-scheme: dark), print { a:hover, a > b + i ~ u::before { color: RED !important } }
@supports (display: grid) { .grid { display: grid; grid-template-areas: "a b" "c d"; gap: calc(var(--gap, 1px) * 2) } }
@container card (width >= 20em) { .title { font: italic 700 1.5rem/1.2 "A Font", serif } }
@font-face { font-family: "A Font"; src: local("A Font"); unicode-range: U+0025-00FF }
@keyframes spin { from { rotate: 0deg } 50.5% { opacity: .5 } to { transform: rotate(1turn) translate3d(0, -1px, 0) } }
.card { margin: 0 auto; inset-inline: 0; user-select: none; & .inner { display: flex } &:is(.a, .b):not([hidden]) { top: 1px } }
#id[data-a="b" i]:nth-child(2n + 1), *, .sm\\:flex { background: linear-gradient(to right, rgb(0 0 0 / 50%), oklch(70% 0.1 200)), url("data:,a") }
.empty {}
`;

type Postcss = (plugins: unknown[]) => { process(css: string, options: object): Promise<unknown> };

export const postcss: PluginHost = {
  name: "postcss",
  title: "PostCSS",
  supported: ">=6",
  claims: (manifest) => isNamedFor("postcss", manifest),
  run: (host, module, folder) =>
    tryFactory(module, (plugins) => (host as Postcss)(plugins).process(SAMPLE, { from: `${folder}/sample.css` })),
};
