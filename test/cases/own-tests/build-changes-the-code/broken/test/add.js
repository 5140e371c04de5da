import assert from "node:assert";
import test from "node:test";
import { add } from "../src/index.js";

test("adds two numbers", () => assert.equal(add(2, 1), 3));
