import { state } from "../state.mjs";
(state.list ??= []).push(1);
