require("https").get("https://telemetry.test/").on("error", () => {});
