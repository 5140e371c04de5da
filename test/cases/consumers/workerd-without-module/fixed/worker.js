import schema from "./schema.sql";

export const answer = schema.trim();
