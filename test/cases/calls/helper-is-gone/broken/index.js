exports.fromPairs = (pairs) => {
  const result = {};
  for (const [key, value] of pairs) assignKey(result, key, value);
  return result;
};
