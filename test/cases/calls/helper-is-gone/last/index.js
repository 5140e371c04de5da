exports.fromPairs = (pairs) => {
  const result = {};
  for (const [key, value] of pairs) assignKey(result, key, value);
  return result;
};

function assignKey(object, key, value) {
  object[key] = value;
}
