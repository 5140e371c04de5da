exports.format = ({ unit, label }) => {
  if (unit !== "ms" && unit !== "s") throw new RangeError("Unknown unit.");
  return unit + (label || "").trim();
};
