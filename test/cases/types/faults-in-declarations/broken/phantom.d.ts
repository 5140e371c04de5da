export type { default as Style } from "ansi-styles";
