import "./data.json" assert { type: "json" };
