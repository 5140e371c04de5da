import assert from "node:assert/strict";
import { greet } from "example-greeter";

assert.equal(greet("world"), "Hello, world!");
