import { state } from "../state.mjs";
state.list ??= [];
